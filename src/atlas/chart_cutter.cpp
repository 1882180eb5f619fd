#include "atlas/chart_cutter.hpp"

#include <algorithm>

namespace lightkiln {

double ChartCutter::height_of(std::uint32_t corner, const Cut& cut) const {
  return cut.height(mesh_.position(corner), mesh_.flat.places[corner]);
}

dvec2 ChartCutter::heights(std::uint32_t chart, const Cut& cut) const {
  Bounds<glm::dvec1> span;
  for (const std::uint32_t triangle : mesh_.flat.charts[chart]) {
    for (std::uint32_t k = 0; k < 3; ++k) span.grow(glm::dvec1(height_of(3 * triangle + k, cut)));
  }
  return {span.low.x, span.high.x};
}

void ChartCutter::index_triangles() {
  chart_of_.assign(mesh_.shape.triangles.size(), no_index);
  around_.resize(mesh_.topology.points.size());
  for (std::uint32_t chart = 0; chart < mesh_.flat.charts.size(); ++chart) {
    for (const std::uint32_t triangle : mesh_.flat.charts[chart]) {
      chart_of_[triangle] = chart;
      if (is_bound(triangle)) continue;
      for (std::uint32_t k = 0; k < 3; ++k) around_[mesh_.topology.point_of[3 * triangle + k]].push_back(triangle);
    }
  }
}

/// The triangle keeps the start of the edge, and a new one takes its end. The vertex is at the newest point.
void ChartCutter::split_triangle(std::uint32_t edge, std::uint32_t vertex, const dvec2& place) {
  std::vector<std::uint32_t>& point_of = mesh_.topology.point_of;
  std::vector<dvec2>& places = mesh_.flat.places;
  const auto point = static_cast<std::uint32_t>(around_.size() - 1);
  const auto added = static_cast<std::uint32_t>(mesh_.shape.triangles.size());
  const std::uint32_t end = next_corner(edge);
  const std::uint32_t apex = next_corner(end);
  mesh_.shape.triangles.emplace_back(vertex, mesh_.vertex(end), mesh_.vertex(apex));
  point_of.insert(point_of.end(), {point, point_of[end], point_of[apex]});
  places.insert(places.end(), {place, places[end], places[apex]});
  for (const std::uint32_t own : {point, point_of[end], point_of[apex]}) around_[own].push_back(added);
  chart_of_.push_back(chart_of_[edge / 3]);
  mesh_.flat.charts[chart_of_[added]].push_back(added);

  mesh_.shape.triangles[end / 3][static_cast<int>(end % 3)] = vertex;
  point_of[end] = point;
  places[end] = place;
  around_[point].push_back(edge / 3);
}

void ChartCutter::split_edge(std::uint32_t edge, double share) {
  const std::vector<std::uint32_t>& point_of = mesh_.topology.point_of;
  const std::uint32_t from = point_of[edge];
  const std::uint32_t to = point_of[next_corner(edge)];
  const AddedVertex first{{mesh_.vertex(edge), mesh_.vertex(next_corner(edge))}, static_cast<float>(share)};
  std::vector<vec3>& positions = mesh_.shape.positions;
  const vec3 position = first.between(positions[first.ends[0]], positions[first.ends[1]]);
  if (position == positions[first.ends[0]] || position == positions[first.ends[1]]) return;

  const std::size_t first_added = mesh_.added.size();
  around_.emplace_back();
  for (const std::uint32_t triangle : std::vector(around_[from])) {
    for (std::uint32_t own = 3 * triangle; own < 3 * triangle + 3; ++own) {
      // All go the same way along the edge, and so round alike.
      const auto [start, end] =
          point_of[own] == from ? std::pair(own, next_corner(own)) : std::pair(next_corner(own), own);
      if (point_of[start] != from || point_of[end] != to) continue;
      const AddedVertex vertex{{mesh_.vertex(start), mesh_.vertex(end)}, first.share};
      std::size_t index = first_added;
      while (index < mesh_.added.size() && mesh_.added[index].ends != vertex.ends) ++index;
      if (index == mesh_.added.size()) {
        mesh_.added.push_back(vertex);
        positions.push_back(position);
      }
      const std::vector<dvec2>& places = mesh_.flat.places;
      split_triangle(own, static_cast<std::uint32_t>(positions.size() - (mesh_.added.size() - index)),
                     places[start] + (places[end] - places[start]) * double{first.share});
      break;
    }
  }
}

std::uint32_t ChartCutter::cut(std::uint32_t chart, const Cut& cut) {
  if (chart_of_.empty()) index_triangles();
  const std::size_t old_points = around_.size();
  const auto height = [&](std::uint32_t corner) {
    return mesh_.topology.point_of[corner] < old_points ? height_of(corner, cut) : 0;
  };
  std::vector<Patch>& charts = mesh_.flat.charts;
  // The chart grows as its triangles are split.
  for (std::size_t i = 0; i < charts[chart].size(); ++i) {  // NOLINT(modernize-loop-convert)
    const std::uint32_t triangle = charts[chart][i];
    for (std::uint32_t edge = 3 * triangle; edge < 3 * triangle + 3 && !is_bound(triangle); ++edge) {
      const double from = height(edge);
      const double to = height(next_corner(edge));
      if (std::min(from, to) < -cut.tolerance && std::max(from, to) > cut.tolerance)
        split_edge(edge, from / (from - to));
    }
  }

  const auto above = std::stable_partition(charts[chart].begin(), charts[chart].end(), [&](std::uint32_t triangle) {
    const auto [least, most] = std::minmax({height(3 * triangle), height(3 * triangle + 1), height(3 * triangle + 2)});
    return least + most <= 0;
  });
  if (above == charts[chart].begin() || above == charts[chart].end()) return no_index;
  const auto added = static_cast<std::uint32_t>(charts.size());
  Patch moved(above, charts[chart].end());
  charts[chart].resize(charts[chart].size() - moved.size());
  for (const std::uint32_t triangle : moved) chart_of_[triangle] = added;
  charts.push_back(std::move(moved));
  return added;
}

void ChartCutter::finish() {
  if (mesh_.topology.areas.size() != mesh_.shape.triangles.size())
    mesh_.topology = build_topology(mesh_.shape, mesh_.to_texels);
}

}  // namespace lightkiln
