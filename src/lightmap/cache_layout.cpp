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
/// Updates leave holes in the image. Past this many pixels for each cell, it is laid out again.
constexpr double max_image_per_cell = 3;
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

/// Sets the rectangles on shelves, tallest first, below an image of `size`, and returns the size of it all.
ivec2 shelve(std::vector<CacheChart>& charts, ivec2 size) {
  std::vector<CacheChart*> order;
  for (CacheChart& chart : charts) {
    if (chart.cells.x > 0) order.push_back(&chart);
    size.x = std::max(size.x, chart.cells.x * chart.sides);
  }
  std::ranges::stable_sort(order, std::greater{}, [](const CacheChart* chart) { return chart->cells.y; });
  ivec2 next(0, size.y);
  for (CacheChart* chart : order) {
    if (next.x + chart->cells.x * chart->sides > size.x) next = {0, size.y};
    chart->corner = next;
    next.x += chart->cells.x * chart->sides;
    size.y = std::max(size.y, next.y + chart->cells.y);
  }
  return size;
}

CacheRectangle rectangle_of(const CacheChart& chart) {
  if (chart.cells.x == 0) return {};
  const vec2 scale = (vec2(chart.cells) - 2 * inset) / chart.bounds.size();
  return {{vec2(scale.x, 0), vec2(0, scale.y), vec2(chart.corner) + inset - chart.bounds.low * scale},
          chart.corner,
          chart.cells,
          chart.sides};
}

CacheLayout place_facets(const World& world, std::span<const CacheChart> charts, CacheMap map, std::uint32_t samples) {
  CacheLayout layout{std::move(map)};
  layout.triangles.resize(world.triangles.size(), {vec2(0), vec2(0), vec2(0), std::numeric_limits<float>::max(), 0});
  layout.facets.reserve(world.triangles.size());
  for (std::uint32_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    const CacheChart& chart = charts[world.charts[triangle]];
    const CacheRectangle& own = layout.map.rectangles[world.charts[triangle]];
    if (own.cells.x == 0) continue;
    const auto corner = [&](int k) {
      return own.to_cells * vec3(world.page_places[world.triangles[triangle].vertices[k]], 1);
    };
    shader::Facet facet{corner(0), corner(1), corner(2), triangle, 0};
    const float cell_metres = std::sqrt(chart.world_area / chart.area / std::abs(determinant(glm::mat2(own.to_cells))));
    layout.triangles[triangle] = {facet.corner0, facet.corner1, facet.corner2,
                                  min_distance_in_cells(samples) * cell_metres,
                                  (own.sides == 2 ? static_cast<std::uint32_t>(own.cells.x) : 0) |
                                      (only_reflects(world, triangle) ? shader::cache_only_reflects : 0)};
    layout.facets.push_back(facet);
    if (own.sides == 1) continue;
    for (vec2* place : {&facet.corner0, &facet.corner1, &facet.corner2}) place->x += static_cast<float>(own.cells.x);
    facet.triangle |= shader::hit_back_face;
    layout.facets.push_back(facet);
  }
  return layout;
}

}  // namespace

CacheLayout lay_out_cache(const DeviceScene& device_scene, std::uint32_t samples) {
  std::vector<CacheChart> charts = measure_charts(device_scene);
  CacheMap map;
  float texels = 0;
  for (const CacheChart& chart : charts) texels += chart.area;
  map.texels_per_cell = std::clamp(std::sqrt(texels / min_cells), 1.F, usual_texels_per_cell(samples, texels));
  double cells = 0;
  while ((cells = size_rectangles(charts, map.texels_per_cell)) * device_scene.light_group_count() > max_cells)
    map.texels_per_cell *= 1.2F;
  map.size = max(shelve(charts, {static_cast<int>(std::sqrt(cells)) + 1, 0}), 1);
  std::ranges::transform(charts, std::back_inserter(map.rectangles), rectangle_of);
  return place_facets(device_scene.world(), charts, std::move(map), samples);
}

std::optional<CacheLayout> extend_cache(const DeviceScene& device_scene, std::uint32_t samples,
                                        const CacheMap& earlier) {
  std::vector<CacheChart> charts = measure_charts(device_scene);
  CacheMap map = earlier;
  map.rectangles.resize(charts.size());
  const double cells = size_rectangles(charts, map.texels_per_cell);
  if (static_cast<double>(map.size.x) * map.size.y > max_image_per_cell * cells + min_cells) return std::nullopt;
  for (std::size_t i = 0; i < charts.size(); ++i) {
    CacheRectangle& own = map.rectangles[i];
    if (charts[i].area == 0 || own.sides != charts[i].sides) own = {};
    if (own.cells.x > 0) charts[i].cells = ivec2(0);
  }
  map.size = shelve(charts, map.size);
  for (std::size_t i = 0; i < charts.size(); ++i) {
    if (charts[i].cells.x > 0) map.rectangles[i] = rectangle_of(charts[i]);
  }
  return place_facets(device_scene.world(), charts, std::move(map), samples);
}

}  // namespace lightkiln
