#include "atlas/unwrap.hpp"

#include <algorithm>
#include <numeric>

#include "atlas/bisect.hpp"
#include "atlas/fit.hpp"
#include "atlas/flatten.hpp"
#include "atlas/outline.hpp"

namespace lightkiln {
namespace {

bool could_be_too_large(const FlatCharts& flat, const Patch& chart, double max_side) {
  Bounds<dvec2> bounds;
  for (const std::uint32_t t : chart) {
    for (std::uint32_t corner = 3 * t; corner < 3 * t + 3; ++corner) bounds.grow(flat.places[corner]);
  }
  // No projection shortens a chart by more than this.
  constexpr double max_foreshortening = 3;
  return length(bounds.size()) * max_foreshortening >= max_side;
}

/// Halves the charts that are too large. False if a single triangle is.
bool split_to_fit(FlatMesh& mesh, double max_side) {
  FlatCharts& flat = mesh.flat;
  for (std::uint32_t chart = 0; chart < flat.charts.size(); ++chart) {
    if (could_be_too_large(flat, flat.charts[chart], max_side)) straighten(mesh, chart);
  }
  bool fits = true;
  for (std::size_t i = 0; i < flat.charts.size();) {
    Patch& chart = flat.charts[i];
    Bounds<dvec2> bounds;
    for (const std::uint32_t t : chart) {
      for (std::uint32_t corner = 3 * t; corner < 3 * t + 3; ++corner) bounds.grow(flat.places[corner]);
    }
    const int axis = bounds.size().x >= bounds.size().y ? 0 : 1;
    if (bounds.size()[axis] <= max_side || chart.size() == 1) {
      fits = fits && bounds.size()[axis] <= max_side;
      ++i;
      continue;
    }
    const auto center = [&](std::size_t t) {
      return (flat.places[3 * t] + flat.places[3 * t + 1] + flat.places[3 * t + 2])[axis] / 3;
    };
    std::ranges::sort(chart, {}, center);
    const auto middle = std::clamp(std::ranges::lower_bound(chart, bounds.center()[axis], {}, center),
                                   chart.begin() + 1, chart.end() - 1);
    Patch second(middle, chart.end());
    chart.erase(middle, chart.end());
    flat.charts.push_back(std::move(second));
  }
  return fits;
}

void choose_charts(const Mesh& mesh, FlatMesh& result) {
  result.shape = {.positions = mesh.positions, .triangles = mesh.triangles};
  result.topology = build_topology(mesh, result.to_texels);
  if (mesh.uv_sets.size() > 1 && !mesh.uv_sets[1].empty()) {
    auto authored = authored_charts(mesh, result.topology);
    result.authored = std::holds_alternative<FlatCharts>(authored);
    if (result.authored) {
      result.flat = std::get<FlatCharts>(std::move(authored));
      return;
    }
    result.rejection = std::get<std::string_view>(authored);
  }
  result.flat = flatten(result.topology);
}

}  // namespace

FlatMesh flatten_mesh(const Mesh& mesh, const glm::dmat3& to_metres, double texels_per_meter, double max_side) {
  FlatMesh result{.texels_per_meter = texels_per_meter, .to_texels = to_metres * texels_per_meter};
  choose_charts(mesh, result);
  if (split_to_fit(result, max_side)) return result;
  // Well below a page, so that the pieces come out near square.
  choose_charts(bisect_long_edges(mesh, result.to_texels, max_side / 2, result.added), result);
  split_to_fit(result, max_side);
  return result;
}

void straighten(FlatMesh& mesh, std::uint32_t chart) {
  const Topology& topology = mesh.topology;
  std::vector<dvec2>& places = mesh.flat.places;
  ShapeFit fit;
  std::vector<dvec2> points;
  for (const std::uint32_t t : mesh.flat.charts[chart]) {
    const std::uint32_t c = 3 * t;
    fit.add(places[c + 1] - places[c], places[c + 2] - places[c], topology.point(c + 1) - topology.point(c),
            topology.point(c + 2) - topology.point(c));
    points.insert(points.end(), {places[c], places[c + 1], places[c + 2]});
  }
  const glm::dmat2 shape = fit.map();
  for (dvec2& point : points) point = shape * point;
  const glm::dmat2 map = tightest_rotation(std::move(points)) * shape;
  for (const std::uint32_t t : mesh.flat.charts[chart]) {
    for (std::uint32_t corner = 3 * t; corner < 3 * t + 3; ++corner) places[corner] = map * places[corner];
  }
}

UnwrappedMesh assemble(FlatMesh flattened) {
  const Mesh& mesh = flattened.shape;
  const Topology& topology = flattened.topology;
  const FlatCharts& flat = flattened.flat;
  const double whole_area = std::accumulate(topology.areas.begin(), topology.areas.end(), 0.0);
  UnwrappedMesh result{
      .charted = {std::move(flattened.added)}, .authored = flattened.authored, .rejection = flattened.rejection};
  ChartedMesh& charted = result.charted;
  charted.triangles.assign(mesh.triangles.size(), uvec3(0));
  charted.chart.assign(mesh.triangles.size(), no_index);
  std::vector<std::uint32_t> newest(mesh.positions.size(), no_index);
  const auto vertex_for = [&](std::uint32_t source, const vec2& place, std::uint32_t first) {
    if (newest[source] == no_index || newest[source] < first || result.places[newest[source]] != place) {
      newest[source] = static_cast<std::uint32_t>(result.places.size());
      charted.source_vertex.push_back(source);
      result.positions.push_back(mesh.positions[source]);
      result.places.push_back(place);
    }
    return newest[source];
  };

  for (const Patch& chart : flat.charts) {
    const std::uint32_t id = charted.chart_count++;
    const std::uint32_t first = result.first_vertex.emplace_back(static_cast<std::uint32_t>(result.places.size()));
    result.first_triangle.push_back(static_cast<std::uint32_t>(result.triangle_order.size()));
    double area = 0;
    const dvec2 origin = flat.places[std::size_t{3} * chart[0]];
    for (const std::uint32_t t : chart) {
      for (int k = 0; k < 3; ++k)
        charted.triangles[t][k] = vertex_for(mesh.triangles[t][k], flat.places[3 * t + k] - origin, first);
      charted.chart[t] = id;
      area += topology.areas[t];
      result.triangle_order.push_back(t);
    }
    result.area_shares.push_back(static_cast<float>(area / whole_area));
    result.on_outline.resize(result.places.size(), false);
    for (const std::uint32_t edge :
         outline_of(topology, chart, flat.places, [&](std::uint32_t t) { return charted.chart[t] == id; })) {
      result.on_outline[charted.triangles[edge / 3][static_cast<int>(edge % 3)]] = true;
    }
  }
  const std::uint32_t loose = result.first_vertex.emplace_back(static_cast<std::uint32_t>(result.places.size()));
  result.first_triangle.push_back(static_cast<std::uint32_t>(result.triangle_order.size()));

  // Triangles without area stay in the mesh, since skinning or morphing may open them, but in no chart.
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int k = 0; k < 3 && charted.chart[t] == no_index; ++k)
      charted.triangles[t][k] = vertex_for(mesh.triangles[t][k], vec2(0), loose);
  }
  return result;
}

}  // namespace lightkiln
