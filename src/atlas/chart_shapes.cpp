#include "atlas/chart_shapes.hpp"

#include <cmath>

#include "atlas/fit.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// Keeps a chart's edge this far inside the cell centres that it runs along, clear of the rounding of its UVs.
constexpr double shape_margin = 0.01;
/// A side changes by up to this share to become a whole number of cells, which wastes none.
constexpr double max_snap = 0.12;

/// The length that a side should have.
double snapped(double side, int most) {
  const double whole = std::max(std::round(side), 1.0);
  const double wanted = std::abs(whole - side) <= max_snap * side ? whole - 2 * shape_margin : side;
  return std::min(wanted, most - 2 * shape_margin);
}

/// Marks the cells that samples on a triangle read. Corners are measured from the centre of the footprint's first cell
/// inside its rings, so a point in the unit square at (x, y) reads the 2 x 2 cells from there.
void add_footprint(BitGrid& footprint, const std::array<vec2, 3>& corners, int rings) {
  constexpr float slack = shape_margin / 2;
  const int reach = 2 + 2 * rings;
  const ivec2 last = footprint.size() - reach;
  const vec2 low = min(corners[0], min(corners[1], corners[2]));
  const vec2 high = max(corners[0], max(corners[1], corners[2]));
  const ivec2 first_square = max(ivec2(low - slack), 0);
  const ivec2 last_square = min(ivec2(high + slack), last);
  for (int y = first_square.y; y <= last_square.y; ++y) {
    ivec2 columns(first_square.x, last_square.x);
    if (first_square.x != last_square.x && first_square.y != last_square.y) {
      const Bounds<vec2> span = clip_to_band(corners, static_cast<float>(y) - slack, static_cast<float>(y + 1) + slack);
      if (span.empty()) continue;
      columns = clamp(ivec2(span.low.x - slack, span.high.x + slack), 0, last.x);
    }
    for (int row = y; row < y + reach; ++row) footprint.add_run(columns.x, columns.y + reach, row);
  }
}

void shape_chart(const UnwrappedMesh& mesh, std::uint32_t chart, const glm::dmat3& to_cells, int rings, int max_side,
                 ChartShapes& shapes) {
  ShapeFit fit;
  for (const std::uint32_t triangle : mesh.triangles_of(chart)) {
    const uvec3 v = mesh.charted.triangles[triangle];
    const auto edge = [&](std::uint32_t to) {
      return to_cells * (dvec3(mesh.positions[to]) - dvec3(mesh.positions[v.x]));
    };
    fit.add(mesh.places[v.y] - mesh.places[v.x], mesh.places[v.z] - mesh.places[v.x], edge(v.y), edge(v.z));
  }
  const std::uint32_t begin = mesh.first_vertex[chart];
  const std::uint32_t end = mesh.first_vertex[chart + 1];
  glm::dmat2 map = fit.map();
  std::vector<dvec2> outline;
  for (std::uint32_t vertex = begin; vertex < end; ++vertex) {
    if (mesh.on_outline[vertex]) outline.push_back(map * dvec2(mesh.places[vertex]));
  }
  const int most = max_side - 1 - 2 * rings;
  const auto box_under = [&](const glm::dmat2& matrix) {
    Bounds<dvec2> box;
    for (std::uint32_t vertex = begin; vertex < end; ++vertex) box.grow(matrix * dvec2(mesh.places[vertex]));
    return box;
  };
  const glm::dmat2 turned = tightest_rotation(std::move(outline)) * map;
  Bounds<dvec2> box = box_under(turned);
  // A chart that was cut to fit a page may be longer in its tightest box than as it was cut.
  if (box.size().x > most + 1) {
    box = box_under(map);
  } else {
    map = turned;
  }

  const dvec2 size(snapped(box.size().x, most), snapped(box.size().y, most));
  const dvec2 scale = size / max(box.size(), 1e-30);
  for (std::uint32_t vertex = begin; vertex < end; ++vertex)
    shapes.places[vertex] = (map * dvec2(mesh.places[vertex]) - box.low) * scale + shape_margin;
  BitGrid& footprint = shapes.footprints[chart] = BitGrid(ivec2(size + 1.9 * shape_margin) + 2 + 2 * rings);
  for (const std::uint32_t triangle : mesh.triangles_of(chart)) {
    const uvec3 v = mesh.charted.triangles[triangle];
    add_footprint(footprint, {shapes.places[v.x], shapes.places[v.y], shapes.places[v.z]}, rings);
  }
  for (std::uint32_t vertex = begin; vertex < end; ++vertex) shapes.places[vertex] += 0.5F + static_cast<float>(rings);
}

}  // namespace

ChartShapes shape_charts(const UnwrappedMesh& mesh, const glm::dmat3& to_cells, std::span<const float> scales,
                         int rings, int max_side) {
  ChartShapes shapes{std::vector<vec2>(mesh.places.size(), vec2(0)), std::vector<BitGrid>(mesh.charted.chart_count)};
  parallel_for(shapes.footprints.size(), 32, [&](std::size_t chart) {
    shape_chart(mesh, static_cast<std::uint32_t>(chart), to_cells * double{scales[chart]}, rings, max_side, shapes);
  });
  return shapes;
}

}  // namespace lightkiln
