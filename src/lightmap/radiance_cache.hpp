#pragma once

#include <cstdint>
#include <vector>

#include "transport/integrator.hpp"

namespace lightkiln {

/// Bakes a coarse lightmap of both sides of the scene into the device, a bounce at a time, for paths to end in. A cell
/// that anything stands on is left out, so no cell spans a wall. Returns the cache_levels for `plan`.
std::vector<std::uint32_t> build_radiance_cache(Stage& stage, TracePlan plan, const Progress& progress);

}  // namespace lightkiln
