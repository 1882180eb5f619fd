// Halves the triangles that are too large for a page.
#pragma once

#include "atlas/atlas.hpp"

namespace lightkiln {

/// Halves edges until none is longer than `max_length` texels. The rule looks at an edge alone, so its two faces agree
/// and no T-junction appears. The result has the source's vertices, then those that it adds to `midpoints`.
/// An edge stays longer where floats cannot place its middle. Throws Failure::input for millions of pieces.
Mesh bisect_long_edges(const Mesh& source, const glm::dmat3& to_texels, double max_length,
                       std::vector<AddedVertex>& midpoints);

}  // namespace lightkiln
