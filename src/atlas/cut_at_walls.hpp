// Cuts charts where thin walls stand on them, so that each side has texels of its own.
#pragma once

#include "atlas/chart_cutter.hpp"
#include "atlas/families.hpp"

namespace lightkiln {

/// Cuts along the middle of each wall, and on across the chart, where the cut is a seam like any other. Instances share
/// their vertices, so each gets the cuts of all. New charts have the density of those that they came from.
void cut_at_walls(const Scene& scene, const Scout& scout, const SharedMesh& shared, double texels_per_meter,
                  const FlatMesh& mesh, ChartCutter& cutter);

}  // namespace lightkiln
