// Which triangles of a mesh are neighbours, and walks over them.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

/// A mesh welded by position and measured in texels. Corner c belongs to triangle c / 3, and also names the edge that
/// leaves it.
struct Topology {
  std::vector<dvec3> points;
  std::vector<std::uint32_t> point_of;  ///< For each corner.
  std::vector<std::uint32_t> twin;      ///< For each edge, the one that runs back along it, or `no_index`.
  std::vector<bool> hard;               ///< For each edge: the light jumps across it.
  std::vector<bool> crowded;            ///< For each edge: more than two faces share it.
  std::vector<vec3> normals;            ///< For each triangle; zero for one so thin that its normal is only rounding.
  std::vector<double> areas;

  [[nodiscard]] const dvec3& point(std::uint32_t corner) const { return points[point_of[corner]]; }
  [[nodiscard]] std::uint32_t triangle_count() const { return static_cast<std::uint32_t>(areas.size()); }
  /// The triangle across an edge, or `no_index`.
  [[nodiscard]] std::uint32_t across(std::uint32_t edge) const {
    return twin[edge] == no_index ? no_index : twin[edge] / 3;
  }
};

constexpr std::uint32_t next_corner(std::uint32_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }

/// Where more than two faces share an edge, those that continue each other best are paired. Triangles without area have
/// no neighbours.
Topology build_topology(const Mesh& mesh, const glm::dmat3& to_texels);

/// Some triangles that belong together.
using Patch = std::vector<std::uint32_t>;

/// The triangles reached from `seed` over the edges for which `enter(edge, triangle beyond)` is true. It must be true
/// at most once for a triangle, and never for the seed.
template <class Enter>
Patch flood(const Topology& topology, std::uint32_t seed, const Enter& enter) {
  Patch patch{seed};
  for (std::size_t next = 0; next < patch.size(); ++next) {
    for (std::uint32_t edge = 3 * patch[next]; edge < 3 * patch[next] + 3; ++edge) {
      if (const std::uint32_t beyond = topology.across(edge); beyond != no_index && enter(edge, beyond))
        patch.push_back(beyond);
    }
  }
  return patch;
}

/// Hands each triangle to a neighbour's part where that shortens their border, if `may_join(triangle, part)`. A border
/// through a row of thin triangles is otherwise a saw, whose teeth are too narrow to stitch and show as hatching.
/// `part_of` is `no_index` for triangles that take no part. A part that was connected stays so.
void shorten_borders(const Topology& topology, const Patch& triangles, std::vector<std::uint32_t>& part_of,
                     const std::function<bool(std::uint32_t, std::uint32_t)>& may_join);

/// The pieces into which the triangles with area fall when only the edges that `joins` hold them together.
template <class Joins>
std::vector<Patch> connected_patches(const Topology& topology, const Joins& joins) {
  std::vector<Patch> patches;
  std::vector<bool> taken(topology.triangle_count(), false);
  for (std::uint32_t seed = 0; seed < topology.triangle_count(); ++seed) {
    if (taken[seed] || topology.areas[seed] == 0) continue;
    taken[seed] = true;
    patches.push_back(flood(topology, seed, [&](std::uint32_t edge, std::uint32_t beyond) {
      if (taken[beyond] || !joins(edge)) return false;
      taken[beyond] = true;
      return true;
    }));
  }
  return patches;
}

}  // namespace lightkiln
