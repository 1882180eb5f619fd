// Cuts one mesh into flat charts that each fit a page.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "atlas/atlas.hpp"

namespace lightkiln {

/// A charted mesh before it has a size or a place. Each chart's vertices are one run.
struct UnwrappedMesh {
  ChartedMesh charted;
  std::vector<vec3> positions;                ///< For each charted vertex, as in the source.
  std::vector<vec2> places;                   ///< For each, in its chart's own plane.
  std::vector<std::uint32_t> first_vertex;    ///< For each chart, and one past the last.
  std::vector<std::uint32_t> triangle_order;  ///< Chart by chart.
  std::vector<std::uint32_t> first_triangle;  ///< Into that, for each chart and one past the last.
  std::vector<bool> on_outline;               ///< For each vertex.

  bool authored = false;       ///< The charts are those of TEXCOORD_1.
  std::string_view rejection;  ///< Why they are not, if the mesh has that set.

  [[nodiscard]] std::span<const std::uint32_t> triangles_of(std::uint32_t chart) const {
    return std::span(triangle_order).subspan(first_triangle[chart], first_triangle[chart + 1] - first_triangle[chart]);
  }
};

/// Cuts a mesh into charts no larger than `max_side` texels when `to_texels` scales it.
UnwrappedMesh unwrap(const Mesh& mesh, const glm::dmat3& to_texels, double max_side);

}  // namespace lightkiln
