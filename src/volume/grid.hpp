// Chooses the volume's bounds and cell.
#pragma once

#include "core/megabyte.hpp"
#include "lightkiln/settings.hpp"
#include "scene/measure.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

/// To two digits.
double rounded_up(double value);

/// Half a metre, but finer in a volume under 8 m and coarser in one over 500 m.
double finest_default_cell(const dvec3& size);

/// Those of the importance volumes, or else of the scene.
Bounds<dvec3> volume_bounds(const VolumeSettings& settings, const Measure& scene);

/// Whether choose_grid() would take that cell.
bool grid_fits(const VolumeSettings& settings, const Measure& scene, double cell);

/// The grid over those bounds, with the settings' cell or one that suits the scene's area. Throws Failure::usage, with
/// an estimate, for one that is past the limits or whose coarsest level alone is over the budget.
VolumeGrid choose_grid(const VolumeSettings& settings, const Measure& scene);

}  // namespace lightkiln
