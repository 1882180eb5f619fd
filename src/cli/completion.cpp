#include "cli/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lightkiln::cli {
namespace {

using Takes = Parameter::Names;

/// In single quotes, within which a shell writes one as `quote`.
std::string in_quotes(std::string_view text, std::string_view quote = R"('\'')") {
  std::string result = "'";
  for (const char c : text) result += c == '\'' ? quote : std::string_view(&c, 1);
  return result + "'";
}

/// Without its default, so that it has no brackets.
std::string_view brief_help(const Parameter& parameter) {
  return std::string_view(parameter.help).substr(0, parameter.help.find(" ["));
}

std::vector<std::string> flags_of(const Command& command) {
  std::vector<std::string> all{"--help"};
  for (const Parameter& option : command.options) {
    for (std::string& flag : option.flags()) all.push_back(std::move(flag));
  }
  return all;
}

std::string bash_values(const Parameter& parameter) {
  if (!parameter.choices.empty()) return fmt::format("words='{}'", fmt::join(parameter.choices, " "));
  return parameter.names == Takes::file ? "files=-f" : parameter.names == Takes::folder ? "files=-d" : ":";
}

std::string for_bash(std::span<const Command> commands) {
  std::string names;
  std::string cases;
  for (const Command& own : commands) {
    names += fmt::format("{} ", own.name);
    for (const Parameter& option : own.options) {
      if (option.value_name.empty()) continue;
      for (const std::string& flag : option.flags())
        cases += fmt::format("    '{} {} '*) {} ;;\n", own.name, flag, bash_values(option));
    }
    cases += fmt::format("    '{} '*' -') words='{}' ;;\n", own.name, fmt::join(flags_of(own), " "));
    if (!own.operands.empty()) cases += fmt::format("    '{} '*) {} ;;\n", own.name, bash_values(own.operands[0]));
  }
  return fmt::format(R"script(_lightkiln() {{
  local word=$2 before=$3 words='' files='' line
  # Bash splits --name=value into three words.
  [[ $word == = ]] && word=''
  [[ $before == = ]] && before=${{COMP_WORDS[COMP_CWORD - 2]}}
  case "${{COMP_WORDS[1]}} $before ${{word:0:1}}" in
{}  esac
  ((COMP_CWORD == 1)) && words='{}--help --version' files=''
  COMPREPLY=()
  if [[ $files ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r line; do COMPREPLY+=("$line"); done < <(compgen "$files" -- "$word")
  else
    # A list goes on after its last comma.
    while read -r line; do COMPREPLY+=("${{word%"${{word##*,}}"}}$line"); done < <(compgen -W "$words" -- "${{word##*,}}")
  fi
}}
complete -F _lightkiln lightkiln
)script",
                     cases, names);
}

std::string zsh_values(const Parameter& parameter) {
  if (parameter.value_name == "LIST" && !parameter.choices.empty())
    return fmt::format("_sequence compadd - {}", fmt::join(parameter.choices, " "));
  if (!parameter.choices.empty()) return fmt::format("({})", fmt::join(parameter.choices, " "));
  return parameter.names == Takes::file ? "_files" : parameter.names == Takes::folder ? "_files -/" : " ";
}

std::string for_zsh(std::span<const Command> commands) {
  std::string names;
  std::string cases;
  for (const Command& own : commands) {
    names += "\n    " + in_quotes(fmt::format("{}:{}", own.name, own.help));
    cases += fmt::format("    {}) _arguments '--help[Print the options]'", own.name);
    const auto add = [&](const std::string& specification) { cases += " \\\n      " + in_quotes(specification); };
    for (const Parameter& option : own.options) {
      const bool has_value = !option.value_name.empty();
      for (const std::string& flag : option.flags()) {
        add(fmt::format("*{}{}[{}]{}", flag, has_value && flag.starts_with("--") ? "=" : "", brief_help(option),
                        has_value ? fmt::format(":{}:{}", option.value_name, zsh_values(option)) : ""));
      }
    }
    for (const Parameter& given : own.operands)
      add(fmt::format("{}:{}:{}", given.repeats ? "*" : "", given.name, zsh_values(given)));
    cases += " ;;\n";
  }
  return fmt::format(R"script(#compdef lightkiln
_lightkiln() {{
  local -a subcommands=({})
  if ((CURRENT == 2)); then
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
}}
# This file may be loaded from fpath, or sourced.
if [[ $funcstack[1] == _lightkiln ]]; then _lightkiln "$@"; else compdef _lightkiln lightkiln; fi
)script",
                     names, cases);
}

std::string fish_values(const Parameter& parameter) {
  if (!parameter.choices.empty()) return fmt::format(" -a '{}'", fmt::join(parameter.choices, " "));
  return parameter.names == Takes::file     ? " -F"
         : parameter.names == Takes::folder ? " -a '(__fish_complete_directories)'"
                                            : "";
}

std::string for_fish(std::span<const Command> commands) {
  std::string script = "complete -c lightkiln -f\ncomplete -c lightkiln -l help\n";
  for (const Command& own : commands) {
    script +=
        fmt::format("complete -c lightkiln -n __fish_use_subcommand -a {} -d {}\n", own.name, in_quotes(own.help));
    const std::string start = fmt::format("complete -c lightkiln -n '__fish_seen_subcommand_from {}'", own.name);
    if (!own.operands.empty()) script += start + fish_values(own.operands[0]) + "\n";
    for (const Parameter& option : own.options) {
      script += start;
      for (const std::string& flag : option.flags())
        script += flag.starts_with("--") ? " -l " + flag.substr(2) : " -s " + flag.substr(1);
      if (!option.value_name.empty()) script += (option.names == Takes::file ? " -r" : " -x") + fish_values(option);
      script += fmt::format(" -d {}\n", in_quotes(brief_help(option)));
    }
  }
  return script;
}

/// Where this offers nothing, PowerShell offers files.
std::string for_powershell(std::span<const Command> commands) {
  std::string names;
  std::string table;
  for (const Command& own : commands) {
    names += fmt::format("{} ", own.name);
    table += fmt::format("    '{} -' = '{}'\n", own.name, fmt::join(flags_of(own), " "));
    if (!own.operands.empty() && !own.operands[0].choices.empty())
      table += fmt::format("    '{0} {0}' = '{1}'\n", own.name, fmt::join(own.operands[0].choices, " "));
    for (const Parameter& option : own.options) {
      if (!option.choices.empty())
        table += fmt::format("    '{} --{}' = '{}'\n", own.name, option.name, fmt::join(option.choices, " "));
    }
  }
  return fmt::format(R"script(Register-ArgumentCompleter -Native -CommandName lightkiln, lightkiln.exe -ScriptBlock {{
  param($word, $line, $cursor)
  $offers = @{{
{}  }}
  $before = @($line.CommandElements | Where-Object {{ $_.Extent.EndOffset -lt $cursor }} | ForEach-Object {{ "$_" }})
  if ($before.Count -le 1) {{ $words = '{}--help --version' }}
  elseif ($word.StartsWith('-')) {{ $words = $offers["$($before[1]) -"] }}
  else {{ $words = $offers["$($before[1]) $($before[-1])"] }}
  "$words".Split(' ') | Where-Object {{ $_ -and $_.StartsWith($word) }}
}}
)script",
                     table, names);
}

}  // namespace

std::string completion_script(std::string_view shell, std::span<const Command> commands) {
  return (shell == "bash"   ? for_bash
          : shell == "zsh"  ? for_zsh
          : shell == "fish" ? for_fish
                            : for_powershell)(commands);
}

}  // namespace lightkiln::cli
