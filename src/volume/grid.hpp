// Chooses the volume's bounds and cell.
#pragma once

#include "core/megabyte.hpp"
#include "lightkiln/settings.hpp"
#include "scene/measure.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

inline constexpr double megabyte = 1U << 20U;

/// The grid over the importance volumes, or else over the scene. Throws Failure::usage, with an estimate, for one that
/// is past the limits or whose coarsest level alone is over the budget.
VolumeGrid choose_grid(const VolumeSettings& settings, const Measure& scene);

}  // namespace lightkiln
