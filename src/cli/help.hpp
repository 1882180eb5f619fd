// The text of --help.
#pragma once

#include "cli/command_table.hpp"

namespace lightkiln::cli {

std::string tool_help_text(std::span<const Command> commands, std::size_t width);
std::string command_help_text(const Command& command, std::size_t width);

}  // namespace lightkiln::cli
