// The unit of every option and message about memory.
#pragma once

#include <cstddef>

namespace lightkiln {

inline constexpr std::size_t megabyte = 1U << 20U;

}  // namespace lightkiln
