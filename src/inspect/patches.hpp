// Cuts a mesh into the pieces whose sides are judged together.
#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

/// Triangles that run on into each other, wound alike and with no crease between them.
struct Patch {
  std::vector<std::uint32_t> triangles;
  std::vector<double> areas;  ///< Running sums, in the mesh's space.
};

/// Triangles without area are in none.
std::vector<Patch> find_patches(const Mesh& mesh);

/// The vertices of the triangles that hang together with any of `triangles`, over creases too.
std::vector<vec3> connected_vertices(const Mesh& mesh, const std::vector<std::uint32_t>& triangles);

}  // namespace lightkiln
