#include "cli/help.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace lightkiln::cli {
namespace {

constexpr std::size_t command_column = 14;
constexpr std::size_t option_column = 30;

/// `label`, and `text` from `column` on, broken between words. A label that is too long has a line to itself.
std::string help_row(const std::string& label, std::string_view text, std::size_t column, std::size_t width) {
  std::string row;
  std::string line = label;
  const auto end_line = [&] { row += std::exchange(line, {}) + "\n"; };
  if (!line.empty() && line.size() + 2 > column) end_line();
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = std::min(text.find(' ', begin), text.size());
    if (line.size() > column && line.size() + 1 + end - begin >= width) end_line();
    line.resize(line.size() > column ? line.size() + 1 : column, ' ');
    line += text.substr(begin, end - begin);
  }
  end_line();
  return row;
}

std::string help_list(std::string_view heading, std::span<const std::string_view> lines) {
  return lines.empty() ? "" : fmt::format("\n{}:\n  {}\n", heading, fmt::join(lines, "\n  "));
}

}  // namespace

std::string tool_help_text(std::span<const Command> commands, std::size_t width) {
  std::string text = fmt::format("{}.\n\nUsage: lightkiln COMMAND [options]\n{}\nCommands:\n", tool_help,
                                 help_list("Start with", first_examples()));
  for (const Command& own : commands) text += help_row(fmt::format("  {}", own.name), own.help, command_column, width);
  text += "\nOptions:\n";
  text += help_row("  -h, --help", "Print this, or after a command its options", command_column, width);
  text += help_row("  --version", "Print the version", command_column, width);
  std::vector<std::string> statuses;
  for (const auto& [status, meaning] : exit_statuses()) statuses.push_back(fmt::format("{} {}", status, meaning));
  return text + "\n" + help_row("", fmt::format("Exit status: {}.", fmt::join(statuses, ", ")), 0, width);
}

std::string command_help_text(const Command& command, std::size_t width) {
  std::string text = fmt::format("{}.\n\nUsage: lightkiln {} {}\n", command.help, command.name, command.synopsis());
  for (const Parameter& own : command.operands) text += help_row("  " + own.name, own.help, option_column, width);
  text += help_list("Examples", command.examples);
  const Parameter* previous = nullptr;
  for (const Parameter& option : command.options) {
    if (previous == nullptr || previous->group != option.group) {
      text += fmt::format("\n{}{}:\n", option.group.empty() ? "Options" : option.group,
                          previous == nullptr ? ", with defaults in [brackets]" : "");
    }
    const std::string label = fmt::format("  {}{}{}", fmt::join(option.flags(), ", "),
                                          option.value_name.empty() ? "" : " ", option.value_name);
    text += help_row(label, option.help, option_column, width);
    previous = &option;
  }
  return text + "\n-h or --help prints this.\n";
}

}  // namespace lightkiln::cli
