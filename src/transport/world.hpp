#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "atlas/atlas.hpp"
#include "backend/kernel_types.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Every static triangle in one space, wound counter-clockwise from the front, with the see-through ones last.
struct World {
  /// Positions are relative to this point amid the scene, so a scene far from its own origin keeps its precision.
  dvec3 origin{0};

  std::vector<vec4> positions;
  std::vector<vec3> normals;      ///< For each vertex; zero for flat shading.
  std::vector<vec2> page_places;  ///< For each vertex, in texels of its chart's page.

  std::vector<kernel::Triangle> triangles;
  std::vector<std::uint32_t> charts;  ///< For each triangle, in Atlas::charts.
  std::vector<kernel::TriangleExtras> extras;
  std::uint32_t first_see_through = 0;

  [[nodiscard]] std::array<vec3, 3> corners(std::size_t triangle) const {
    const uvec3 vertices = triangles[triangle].vertices;
    return {positions[vertices.x], positions[vertices.y], positions[vertices.z]};
  }
};

/// Flattens the instances that have a place in the atlas.
World build_world(const Scene& scene, const Atlas& atlas);

}  // namespace lightkiln
