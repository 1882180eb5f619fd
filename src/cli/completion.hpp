// Scripts that have a shell complete the commands, their options and their values.
#pragma once

#include <array>

#include "cli/command_table.hpp"

namespace lightkiln::cli {

inline constexpr std::array<std::string_view, 4> shell_names{"bash", "zsh", "fish", "powershell"};

/// `shell` is one of shell_names.
std::string completion_script(std::string_view shell, std::span<const Command> commands);

}  // namespace lightkiln::cli
