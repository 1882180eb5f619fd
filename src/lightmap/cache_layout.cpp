#include "lightmap/cache_layout.hpp"

#include <algorithm>
#include <cmath>

namespace lightkiln {
namespace {

/// A cell is about this many texels across, or as few as 1 in an atlas too small to give `min_cells`. Smaller ones pay
/// for themselves only if many rays end in them, and if the texels are too coarse to show the light's detail.
float usual_texels_per_cell(std::uint32_t samples, float texels) {
  constexpr float finest = 2.6F;
  constexpr float coarsest = 4;
  constexpr float cells_per_sample = 450;
  if (samples < 12) return coarsest;
  return std::clamp(std::sqrt(texels / (cells_per_sample * static_cast<float>(std::max(samples, 128U)))), finest,
                    coarsest);
}
constexpr float min_cells = 6000;
/// Past this many for all light groups together the cells grow, so that the cache's memory and its share of the time
/// stay bounded.
constexpr double max_cells = 1U << 20U;
/// So few rays meet a chart smaller than this, in cells, that tracing them on is cheaper.
constexpr float min_chart_area = 0.04F;
/// A ray shorter than this many cells is traced on, since it would bring back the cell's average for a crevice.
/// It grows with the samples, so that the cache's error stays below the noise.
float min_distance_in_cells(std::uint32_t samples) {
  return std::clamp(static_cast<float>(samples) / 512, 0.125F, 2.F);
}
/// Keeps rounding from moving a lookup into the next rectangle.
constexpr float inset = 0.01F;

struct CacheChart {
  Bounds<vec2> bounds;  ///< On its page.
  float area = 0;       ///< In square texels.
  float world_area = 0;
  int sides = 1;
  ivec2 cells{0};  ///< Zero if it is left out.
  ivec2 corner{0};
};

std::vector<CacheChart> measure_charts(const DeviceScene& device_scene) {
  const World& world = device_scene.world();
  std::vector<CacheChart> charts(world.chart_count + 1);
  for (std::size_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    CacheChart& chart = charts[world.charts[triangle]];
    const uvec3 v = world.triangles[triangle].vertices;
    for (int k = 0; k < 3; ++k) chart.bounds.grow(world.page_places[v[k]]);
    const auto [a, b, c] = world.corners(triangle);
    chart.area += std::abs(cross2(world.page_places[v.y] - world.page_places[v.x],
                                  world.page_places[v.z] - world.page_places[v.x])) /
                  2;
    chart.world_area += length(cross(b - a, c - a)) / 2;
    if (device_scene.is_double_sided(triangle)) chart.sides = 2;
  }
  return charts;
}

bool only_reflects(const World& world, std::uint32_t triangle) {
  const Material& material = world.material(triangle);
  return material.emission == vec3(0) && material.translucency == 0 &&
         (world.triangles[triangle].material & variant_no_bounce) == 0;
}

/// Returns the number of cells in all rectangles.
double size_rectangles(std::vector<CacheChart>& charts, float texels_per_cell) {
  const float min_area = min_chart_area * shader::square(texels_per_cell);
  double total = 0;
  for (CacheChart& chart : charts) {
    chart.cells = chart.area < min_area ? ivec2(0) : max(ivec2(chart.bounds.size() / texels_per_cell + 0.6F), 1);
    total += static_cast<double>(chart.cells.x) * chart.cells.y * chart.sides;
  }
  return total;
}

/// Sets the rectangles on shelves, tallest first, and returns the image's size.
ivec2 shelve(std::vector<CacheChart>& charts, double cells) {
  std::vector<CacheChart*> order;
  ivec2 size(static_cast<int>(std::sqrt(cells)) + 1, 1);
  for (CacheChart& chart : charts) {
    if (chart.cells.x > 0) order.push_back(&chart);
    size.x = std::max(size.x, chart.cells.x * chart.sides);
  }
  std::ranges::stable_sort(order, std::greater{}, [](const CacheChart* chart) { return chart->cells.y; });
  ivec2 next(0);
  for (CacheChart* chart : order) {
    if (next.x + chart->cells.x * chart->sides > size.x) next = {0, size.y};
    chart->corner = next;
    next.x += chart->cells.x * chart->sides;
    size.y = std::max(size.y, next.y + chart->cells.y);
  }
  return size;
}

}  // namespace

CacheLayout lay_out_cache(const DeviceScene& device_scene, std::uint32_t samples) {
  std::vector<CacheChart> charts = measure_charts(device_scene);
  CacheLayout layout;
  float texels = 0;
  for (const CacheChart& chart : charts) texels += chart.area;
  layout.texels_per_cell = std::clamp(std::sqrt(texels / min_cells), 1.F, usual_texels_per_cell(samples, texels));
  double cells = 0;
  while ((cells = size_rectangles(charts, layout.texels_per_cell)) * device_scene.light_group_count() > max_cells)
    layout.texels_per_cell *= 1.2F;
  layout.size = shelve(charts, cells);

  const World& world = device_scene.world();
  layout.triangles.resize(world.triangles.size(), {vec2(0), vec2(0), vec2(0), std::numeric_limits<float>::max(), 0});
  layout.facets.reserve(world.triangles.size());
  for (std::uint32_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    const CacheChart& chart = charts[world.charts[triangle]];
    if (chart.cells.x == 0) continue;
    const vec2 scale = (vec2(chart.cells) - 2 * inset) / chart.bounds.size();
    const auto corner = [&](int k) {
      return vec2(chart.corner) + inset +
             (world.page_places[world.triangles[triangle].vertices[k]] - chart.bounds.low) * scale;
    };
    shader::Facet facet{corner(0), corner(1), corner(2), triangle, 0};
    const float cell_metres = std::sqrt(chart.world_area / chart.area / (scale.x * scale.y));
    layout.triangles[triangle] = {facet.corner0, facet.corner1, facet.corner2,
                                  min_distance_in_cells(samples) * cell_metres,
                                  (chart.sides == 2 ? static_cast<std::uint32_t>(chart.cells.x) : 0) |
                                      (only_reflects(world, triangle) ? shader::cache_only_reflects : 0)};
    layout.facets.push_back(facet);
    if (chart.sides == 1) continue;
    for (vec2* place : {&facet.corner0, &facet.corner1, &facet.corner2}) place->x += static_cast<float>(chart.cells.x);
    facet.triangle |= shader::hit_back_face;
    layout.facets.push_back(facet);
  }
  return layout;
}

}  // namespace lightkiln
