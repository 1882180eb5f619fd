// Every command and option, declared once. The parser, the help, the completions and the manual page follow from it.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lightkiln::cli {

/// An option, or an operand.
struct Parameter {
  enum class Names { nothing, file, folder };

  std::string name;        ///< Without its dashes.
  std::string value_name;  ///< Empty for a switch and for an operand.
  std::string help;
  /// Takes the value as it was typed; for a switch, "true" or "false". Throws Failure::usage.
  std::function<void(const std::string&)> take;
  Names names = Names::nothing;
  std::vector<std::string_view> choices;
  std::string_view group;
  char letter = 0;
  bool required = false;
  bool repeats = false;     ///< Each value is taken, in the order of the command line. Otherwise only the last is.
  bool can_negate = false;  ///< A switch that has --no-NAME too.
  bool shows_negation = false;

  /// As the help lists them: "-o", "--output".
  [[nodiscard]] std::vector<std::string> flags() const;
};

struct Command {
  std::string_view name;
  std::string_view help;
  std::function<void()> run;
  std::vector<Parameter> operands;
  std::vector<Parameter> options;  ///< Those of one group stand together.
  std::vector<std::string_view> examples;

  /// What must follow the command's name, as "SCENE -o DIR [options]".
  [[nodiscard]] std::string synopsis() const;
};

inline constexpr std::string_view tool_help = "Bakes a scene's light into lightmaps and a light volume";

struct ExitStatus {
  int status;
  std::string_view meaning;
};
std::span<const ExitStatus> exit_statuses();
std::span<const std::string_view> first_examples();

/// Each command runs on what its parameters have taken.
std::vector<Command> list_commands();

}  // namespace lightkiln::cli
