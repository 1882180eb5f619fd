#include <cmath>

#include "atlas/flatten.hpp"
#include "atlas/outline.hpp"

namespace lightkiln {
namespace {

/// The share of a mesh that may get less than this share of its chart's density.
constexpr double max_starved_share = 0.05;
constexpr double min_density = 0.75;
/// A chart that is squeezed to less than this share of its width is a line, but for rounding.
constexpr double min_squeeze = 1e-3;

constexpr std::string_view too_stretched = "its charts are too stretched for an even density";

double doubled_area(const FlatCharts& flat, std::uint32_t triangle) {
  const dvec2* corners = &flat.places[std::size_t{3} * triangle];
  return cross2(corners[1] - corners[0], corners[2] - corners[0]);
}

/// The sum of the squares of a chart's edges, between the corners that `place` gives.
template <class Place>
double squared_edges(const Patch& chart, const Place& place) {
  double sum = 0;
  for (const std::uint32_t triangle : chart) {
    for (std::uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
      const auto edge = place(next_corner(corner)) - place(corner);
      sum += dot(edge, edge);
    }
  }
  return sum;
}

}  // namespace

std::variant<FlatCharts, std::string_view> authored_charts(const Mesh& mesh, const Topology& topology) {
  FlatCharts flat;
  for (const uvec3& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) flat.places.emplace_back(mesh.uv_sets[1][triangle[k]]);
  }
  flat.charts = connected_patches(topology, [&](std::uint32_t edge) {
    const std::uint32_t twin = topology.twin[edge];
    return !topology.hard[edge] && flat.places[edge] == flat.places[next_corner(twin)] &&
           flat.places[next_corner(edge)] == flat.places[twin];
  });

  std::vector<std::uint32_t> chart_of(topology.triangle_count(), no_index);
  double total = 0;
  double starved = 0;
  for (std::uint32_t id = 0; id < flat.charts.size(); ++id) {
    const Patch& chart = flat.charts[id];
    double area = 0;
    double flat_area = 0;
    for (const std::uint32_t triangle : chart) {
      chart_of[triangle] = id;
      area += topology.areas[triangle];
      flat_area += doubled_area(flat, triangle) / 2;
    }
    for (const std::uint32_t triangle : chart) {
      if (topology.normals[triangle] == vec3(0) && flat_area != 0) continue;
      const double own = doubled_area(flat, triangle) / 2;
      if (own == 0) return "some triangles have no area in it";
      if (own * flat_area <= 0) return "its charts fold over";
      if (own / flat_area * area < min_density * min_density * topology.areas[triangle])
        starved += topology.areas[triangle];
    }
    total += area;

    // To texels, and the right way round.
    const dvec2 scale = std::sqrt(area / std::abs(flat_area)) * dvec2(flat_area < 0 ? -1 : 1, 1);
    for (const std::uint32_t triangle : chart) {
      for (std::uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) flat.places[corner] *= scale;
    }
    // At the same area, the edges' squares grow as much as it is squeezed.
    if (min_squeeze * squared_edges(chart, [&](std::uint32_t corner) { return flat.places[corner]; }) >
        squared_edges(chart, [&](std::uint32_t corner) { return topology.point(corner); }))
      return too_stretched;
    const auto outline =
        outline_of(topology, chart, flat.places, [&](std::uint32_t triangle) { return chart_of[triangle] == id; });
    if (overlaps_itself(topology, chart, outline, flat.places)) return "its charts overlap themselves";
  }
  if (starved > max_starved_share * total) return too_stretched;
  return flat;
}

}  // namespace lightkiln
