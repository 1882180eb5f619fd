// The manual page.
#pragma once

#include "cli/command_table.hpp"

namespace lightkiln::cli {

/// lightkiln(1), in roff's man macros.
std::string manual_page(std::span<const Command> commands);

}  // namespace lightkiln::cli
