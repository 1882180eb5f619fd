#include "cli/manual.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/version.hpp"

namespace lightkiln::cli {
namespace {

std::string as_roff(std::string_view text) {
  // A line that starts with a point would be a request.
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\'' ? "\\(aq" : c == '`' ? "\\(ga" : std::string(1, c);
  }
  return escaped;
}

std::string roff_item(std::string_view bold, std::string_view italic, std::string_view text) {
  return fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", as_roff(bold), as_roff(italic), as_roff(text));
}

std::string roff_examples(std::span<const std::string_view> lines) {
  std::string text;
  for (const std::string_view line : lines) text += as_roff(line) + "\n";
  return text.empty() ? "" : ".PP\n.EX\n" + text + ".EE\n";
}

std::string roff_section(const Command& command) {
  std::string text = fmt::format(".SH lightkiln {0}\n\\fBlightkiln {0}\\fR {1}\n.PP\n{2}.\n", command.name,
                                 as_roff(command.synopsis()), as_roff(command.help));
  for (const Parameter& own : command.operands) text += roff_item("", own.name, own.help);
  text += roff_examples(command.examples);
  std::string_view group;
  for (const Parameter& option : command.options) {
    if (std::exchange(group, option.group) != option.group) text += fmt::format(".SS {}\n", group);
    text += roff_item(fmt::format("{}", fmt::join(option.flags(), ", ")), option.value_name, option.help);
  }
  return text;
}

}  // namespace

std::string manual_page(std::span<const Command> commands) {
  std::string page = fmt::format(
      ".TH LIGHTKILN 1 \"\" \"lightkiln {}\" \"User Commands\"\n.nh\n.ad l\n.SH NAME\nlightkiln \\- {}\n"
      ".SH SYNOPSIS\n\\fBlightkiln\\fR \\fICOMMAND\\fR [options]\n.SH DESCRIPTION\n"
      "Results go to standard output, and messages and progress to standard error. Defaults are in [brackets].\n"
      "Start with:\n{}",
      version, tool_help, roff_examples(first_examples()));
  for (const Command& own : commands) page += roff_section(own);
  page += ".SH EXIT STATUS\n";
  for (const auto& [status, meaning] : exit_statuses()) page += roff_item(std::to_string(status), "", meaning);
  return page + ".SH SEE ALSO\nThe manual proper is the folder \\fIdocs\\fR that comes with the tool.\n";
}

}  // namespace lightkiln::cli
