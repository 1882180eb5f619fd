#include "atlas/unwrap.hpp"

#include <algorithm>

#include "atlas/bisect.hpp"
#include "atlas/fit.hpp"
#include "atlas/flatten.hpp"
#include "atlas/outline.hpp"

namespace lightkiln {
namespace {

/// Gives a chart its true size and its tightest box, if it could be too large for a page.
void straighten(const Topology& topology, const Patch& chart, double max_side, std::vector<dvec2>& places) {
  Bounds<dvec2> bounds;
  for (const std::uint32_t t : chart) {
    for (std::uint32_t corner = 3 * t; corner < 3 * t + 3; ++corner) bounds.grow(places[corner]);
  }
  // No projection shortens a chart by more than this.
  constexpr double max_foreshortening = 3;
  if (length(bounds.size()) * max_foreshortening < max_side) return;

  ShapeFit fit;
  std::vector<dvec2> points;
  for (const std::uint32_t t : chart) {
    const std::uint32_t c = 3 * t;
    fit.add(places[c + 1] - places[c], places[c + 2] - places[c], topology.point(c + 1) - topology.point(c),
            topology.point(c + 2) - topology.point(c));
    points.insert(points.end(), {places[c], places[c + 1], places[c + 2]});
  }
  const glm::dmat2 shape = fit.map();
  for (dvec2& point : points) point = shape * point;
  const glm::dmat2 map = tightest_rotation(std::move(points)) * shape;
  for (const std::uint32_t t : chart) {
    for (std::uint32_t corner = 3 * t; corner < 3 * t + 3; ++corner) places[corner] = map * places[corner];
  }
}

/// Halves the charts that are too large. False if a single triangle is.
bool split_to_fit(const Topology& topology, double max_side, FlatCharts& flat) {
  for (const Patch& chart : flat.charts) straighten(topology, chart, max_side, flat.places);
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

/// Gives each chart vertices of its own, shared where the source shares them and the chart is not cut.
void assemble(const Mesh& mesh, const Topology& topology, const FlatCharts& flat, UnwrappedMesh& result) {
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
    const dvec2 origin = flat.places[std::size_t{3} * chart[0]];
    for (const std::uint32_t t : chart) {
      for (int k = 0; k < 3; ++k)
        charted.triangles[t][k] = vertex_for(mesh.triangles[t][k], flat.places[3 * t + k] - origin, first);
      charted.chart[t] = id;
      result.triangle_order.push_back(t);
    }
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
}

FlatCharts choose_charts(const Mesh& mesh, const Topology& topology, UnwrappedMesh& result) {
  if (mesh.uv_sets.size() > 1 && !mesh.uv_sets[1].empty()) {
    auto authored = authored_charts(mesh, topology);
    result.authored = std::holds_alternative<FlatCharts>(authored);
    if (result.authored) return std::get<FlatCharts>(std::move(authored));
    result.rejection = std::get<std::string_view>(authored);
  }
  return flatten(topology);
}

}  // namespace

UnwrappedMesh unwrap(const Mesh& mesh, const glm::dmat3& to_texels, double max_side) {
  UnwrappedMesh result;
  Topology topology = build_topology(mesh, to_texels);
  FlatCharts flat = choose_charts(mesh, topology, result);
  if (split_to_fit(topology, max_side, flat)) {
    assemble(mesh, topology, flat, result);
    return result;
  }
  // Well below a page, so that the pieces come out near square.
  const Mesh finer = bisect_long_edges(mesh, to_texels, max_side / 2, result.charted.midpoints);
  topology = build_topology(finer, to_texels);
  flat = choose_charts(finer, topology, result);
  split_to_fit(topology, max_side, flat);
  assemble(finer, topology, flat, result);
  return result;
}

}  // namespace lightkiln
