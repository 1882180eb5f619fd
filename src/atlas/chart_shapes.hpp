// Sizes and turns a mesh's charts for one density, and finds the cells that they need.
#pragma once

#include <vector>

#include "atlas/bit_grid.hpp"
#include "atlas/unwrap.hpp"

namespace lightkiln {

/// A mesh's charts at one size, in cells: the texels of the coarsest mip level that must stay clean.
struct ChartShapes {
  std::vector<vec2> places;         ///< For each vertex, from the corner of its chart's footprint.
  std::vector<BitGrid> footprints;  ///< For each chart, every cell that a filtered sample on it can read.
};

/// Each chart has one of `scales`. `rings` is how many cells the filter reads beyond bilinear. No footprint is larger
/// than `max_side`.
ChartShapes shape_charts(const UnwrappedMesh& mesh, const glm::dmat3& to_cells, std::span<const float> scales,
                         int rings, int max_side);

}  // namespace lightkiln
