#include <algorithm>

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "core/version.hpp"
#include "system/process.hpp"

namespace lightkiln::cli {
namespace {

void add_option(CLI::App& parser, const Parameter& option) {
  const std::string flags = (option.letter != 0 ? std::string{'-', option.letter, ','} : "") + "--" + option.name;
  if (option.value_name.empty()) {
    parser.add_flag_callback(flags, [&option] { option.take("true"); })->trigger_on_parse();
    if (option.can_negate)
      parser.add_flag_callback("--no-" + option.name, [&option] { option.take("false"); })->trigger_on_parse();
    return;
  }
  CLI::Option* added = parser.add_option_function<std::string>(flags, option.take);
  added->type_name(option.value_name)->required(option.required);
  option.repeats ? added->trigger_on_parse() : added->take_last();
}

void add_command(CLI::App& app, const Command& own) {
  CLI::App& parser = *app.add_subcommand(std::string(own.name))->final_callback(own.run);
  for (const Parameter& given : own.operands) {
    const auto take_each = [&given](const std::vector<std::string>& texts) {
      std::ranges::for_each(texts, given.take);
    };
    (given.repeats ? parser.add_option_function<std::vector<std::string>>(given.name, take_each)
                   : parser.add_option_function<std::string>(given.name, given.take))
        ->required();
  }
  for (const Parameter& option : own.options) add_option(parser, option);
}

void run(int argc, char** argv) {
  const std::vector<Command> commands = list_commands();
  CLI::App app("", "lightkiln");
  // Or a path that starts with a slash would be an option.
  app.allow_windows_style_options(false);
  app.set_version_flag("--version", version);
  app.require_subcommand(0, 1);
  for (const Command& own : commands) add_command(app, own);
  const auto named = [&] { return app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name(); };

  try {
    app.parse(argc, argv);
    if (named().empty()) throw Error(Failure::usage, "name a command, such as bake; see `lightkiln --help`");
  } catch (const CLI::CallForVersion&) {
    fmt::print("lightkiln {}\n", version);
  } catch (const CLI::CallForHelp&) {
    const std::size_t width = std::clamp(os::terminal_width(stdout).value_or(120), 60, 120);
    const auto own = std::ranges::find(commands, named(), &Command::name);
    fmt::print("{}", own == commands.end() ? tool_help_text(commands, width) : command_help_text(*own, width));
  } catch (const CLI::ParseError& error) {
    throw Error(Failure::usage,
                fmt::format("{}; see `lightkiln {}{}--help`", error.what(), named(), named().empty() ? "" : " "));
  }
  if (std::fflush(stdout) != 0) throw Error(Failure::output, "standard output cannot be written; check the free space");
}

}  // namespace

double number_flag(std::string_view flag, const std::string& text, double least, double most, NumberParser parse) try {
  return parse(text, least, most);
} catch (const Error& error) {
  throw Error(Failure::usage, fmt::format("--{} cannot be \"{:.80}\"; {}", flag, text, error.what()));
}

}  // namespace lightkiln::cli

int main(int argc, char** argv) {
  using namespace lightkiln;
  try {
    os::prepare_process();
    cli::run(argc, argv);
    return 0;
  } catch (const Error& error) {
    cli::log_error(error.what());
    return static_cast<int>(error.failure());
  } catch (const std::bad_alloc&) {
    cli::log_error("out of memory; lower --texels-per-meter, or bake on a larger machine");
    return static_cast<int>(Failure::device);
  } catch (const std::exception& error) {
    cli::log_error(std::string("this is a bug in lightkiln; please report it with the scene: ") + error.what());
    return static_cast<int>(Failure::bug);
  }
}
