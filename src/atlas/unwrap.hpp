// Cuts one mesh into flat charts that each fit a page.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "atlas/atlas.hpp"
#include "atlas/flat_charts.hpp"

namespace lightkiln {

/// A mesh in flat charts that can still be cut.
struct FlatMesh {
  Mesh shape;  ///< Only positions and triangles.
  std::vector<AddedVertex> added;
  double texels_per_meter = 1;
  glm::dmat3 to_texels{1};
  Topology topology;
  FlatCharts flat;
  bool authored = false;       ///< The charts are those of TEXCOORD_1.
  std::string_view rejection;  ///< Why they are not, if the mesh has that set.

  [[nodiscard]] std::uint32_t vertex(std::uint32_t corner) const {
    return shape.triangles[corner / 3][static_cast<int>(corner % 3)];
  }
  [[nodiscard]] dvec3 position(std::uint32_t corner) const { return shape.positions[vertex(corner)]; }
};

/// A charted mesh before it has a size or a place. Each chart's vertices are one run.
struct UnwrappedMesh {
  ChartedMesh charted;
  std::vector<vec3> positions;                ///< For each charted vertex, as in the source.
  std::vector<vec2> places;                   ///< For each, in its chart's own plane.
  std::vector<std::uint32_t> first_vertex;    ///< For each chart, and one past the last.
  std::vector<std::uint32_t> triangle_order;  ///< Chart by chart.
  std::vector<std::uint32_t> first_triangle;  ///< Into that, for each chart and one past the last.
  std::vector<bool> on_outline;               ///< For each vertex.

  std::vector<float> area_shares;  ///< For each chart.
  bool authored = false;           ///< As in FlatMesh, as is the next.
  std::string_view rejection;

  [[nodiscard]] std::span<const std::uint32_t> triangles_of(std::uint32_t chart) const {
    return std::span(triangle_order).subspan(first_triangle[chart], first_triangle[chart + 1] - first_triangle[chart]);
  }
};

/// Cuts a mesh into charts no larger than `max_side` texels at that density.
FlatMesh flatten_mesh(const Mesh& mesh, const glm::dmat3& to_metres, double texels_per_meter, double max_side);

/// Gives a chart its true size and its tightest box.
void straighten(FlatMesh& mesh, std::uint32_t chart);

/// Gives each chart vertices of its own, shared where the source shares them and the chart is not cut.
UnwrappedMesh assemble(FlatMesh flattened);

}  // namespace lightkiln
