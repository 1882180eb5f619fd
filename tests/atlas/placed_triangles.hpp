#pragma once

#include "atlas/atlas.hpp"

// An atlas as an engine reads it.

namespace lightkiln::test {

struct PlacedTriangle {
  std::array<dvec2, 3> corners;  ///< In texels.
  std::uint32_t chart;
  double area;  ///< In square metres, times the density scale squared.

  [[nodiscard]] double signed_texels() const { return cross2(corners[1] - corners[0], corners[2] - corners[0]) / 2; }
};

inline std::vector<PlacedTriangle> placed_triangles(const Scene& scene, const Atlas& atlas) {
  std::vector<PlacedTriangle> placed;
  for (const Placement& placement : atlas.placements) {
    const Instance& instance = scene.instances[placement.instance];
    const ChartedMesh& mesh = atlas.meshes[placement.charted_mesh];
    const std::vector<vec3> positions = mesh.carry(scene.meshes[instance.mesh].positions);
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      if (mesh.chart[t] == no_index) continue;
      const uvec3 v = mesh.triangles[t];
      const std::uint32_t chart = placement.first_chart + mesh.chart[t];
      const dvec2 size(atlas.pages[atlas.charts[chart].page].width, atlas.pages[atlas.charts[chart].page].height);
      const glm::dmat3 linear = glm::dmat3(instance.to_world) * double{instance.density_scale};
      placed.push_back(
          {{dvec2(placement.uv[v.x]) * size, dvec2(placement.uv[v.y]) * size, dvec2(placement.uv[v.z]) * size},
           chart,
           length(cross(linear * dvec3(positions[v.y] - positions[v.x]),
                        linear * dvec3(positions[v.z] - positions[v.x]))) /
               2});
    }
  }
  return placed;
}

/// Whether every texel under the filter's taps at `place`, on every mip level, belongs to `chart`.
inline bool reads_only(const Image<std::uint32_t>& page, const dvec2& place, std::uint32_t chart,
                       const AtlasOptions& options) {
  const int radius = options.filter == Filter::bicubic ? 2 : 1;
  for (int side = 1; side <= 1 << options.mip_levels; side *= 2) {
    const ivec2 first = (ivec2(floor(place / static_cast<double>(side) - 0.5)) + 1 - radius) * side;
    for (int y = first.y; y < first.y + 2 * radius * side; ++y) {
      for (int x = first.x; x < first.x + 2 * radius * side; ++x) {
        if (!page.contains(x, y) || page.at(x, y) != chart) return false;
      }
    }
  }
  return true;
}

/// Counts the points of a grid three times finer than the texels that lie strictly inside two triangles.
inline int count_overlaps(const Atlas& atlas, const std::vector<PlacedTriangle>& triangles) {
  std::vector<Image<std::uint8_t>> hits;
  for (const auto& page : atlas.pages) hits.emplace_back(3 * page.width, 3 * page.height);
  int overlaps = 0;
  for (const auto& triangle : triangles) {
    const auto& corners = triangle.corners;
    const ivec2 low(3.0 * min(corners[0], min(corners[1], corners[2])));
    const ivec2 high(3.0 * max(corners[0], max(corners[1], corners[2])));
    for (ivec2 at = low; at.y <= high.y; ++at.y) {
      for (at.x = low.x; at.x <= high.x; ++at.x) {
        const dvec2 p = (dvec2(at) + 0.37) / 3.0;
        const auto inside = [&](int k) { return cross2(corners[k] - p, corners[(k + 1) % 3] - p) > 1e-4; };
        if (inside(0) && inside(1) && inside(2) && hits[atlas.charts[triangle.chart].page].at(at.x, at.y)++ > 0)
          ++overlaps;
      }
    }
  }
  return overlaps;
}

}  // namespace lightkiln::test
