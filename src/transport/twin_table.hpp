// Tells the tracers which of a world's triangles lie back to back.
#pragma once

#include "transport/world.hpp"

namespace lightkiln {

/// The buffer `twins`; empty if no triangle has one. Twins are both flattened, or both of one prototype.
std::vector<std::uint32_t> twin_table(const World& world);

}  // namespace lightkiln
