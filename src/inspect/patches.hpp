// Cuts a mesh into the parts that are judged as one.
#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

/// Triangles that run on into each other, wound alike and with no crease between them.
struct SmoothPatch {
  std::vector<std::uint32_t> triangles;
  std::vector<double> areas;  ///< Running sums, in the mesh's space.
};

/// Triangles without area are in none.
std::vector<SmoothPatch> find_patches(const Mesh& mesh);

/// The parts of a mesh that hang together, over creases too.
struct Pieces {
  std::vector<std::uint32_t> of_triangle;
  std::vector<std::vector<vec3>> vertices;  ///< Of each piece.
};

Pieces find_pieces(const Mesh& mesh);

}  // namespace lightkiln
