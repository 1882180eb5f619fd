// Finds the thin walls that stand on a surface.
#pragma once

#include "atlas/scout.hpp"
#include "scout/lit_faces.hpp"

namespace lightkiln {

/// Adds those that cross `line`.
void find_walls_along(const LitFaces& faces, const SkimLine& line, std::vector<WallCrossing>& found);

}  // namespace lightkiln
