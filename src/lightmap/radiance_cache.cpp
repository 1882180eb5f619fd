#include "lightmap/radiance_cache.hpp"

#include <algorithm>
#include <cmath>

#include "lightmap/cache_layout.hpp"
#include "lightmap/denoise.hpp"
#include "lightmap/rasterize.hpp"
#include "lightmap/survey.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {
namespace {

constexpr int kept_levels = shader::kept_cache_levels;
/// Of the plan's samples. Texels read the last level, so it gets nearly as many as they do.
constexpr std::uint32_t last_level_percent = 80;
/// If it is denoised, past this many they grow only as their root.
constexpr double few_denoised_samples = 25;
/// Enough for a pilot.
constexpr std::uint32_t min_level_samples = 6;
constexpr std::uint32_t min_direct_samples = 4;

/// Where a path that may bounce `bounces` times finds its level at each depth, if the cache starts with `first`.
CacheLevels levels_for(int bounces, int first, const shader::TexelGrid& grid) {
  CacheLevels levels{.width = grid.width};
  for (int level = bounces - 1; level >= first; --level) levels.starts.push_back((level - first) * grid.pixels);
  return levels;
}

/// Each further bounce averages a level's noise away, so each earlier one gets half as many.
std::uint32_t samples_for(int level, const TracePlan& plan) {
  const int halvings = plan.bounces - level;
  if (halvings > 1) return std::max(plan.samples >> halvings, min_level_samples);
  const std::uint32_t samples = plan.samples * last_level_percent / 100;
  const auto if_denoised = static_cast<std::uint32_t>(std::sqrt(few_denoised_samples * samples));
  return std::max(plan.denoised ? std::min(samples, if_denoised) : samples, min_level_samples);
}

int first_level(const TracePlan& plan) { return std::max(plan.bounces - kept_levels, 0); }

/// Traces `cells` into every level of the cache's light, which is bound. Its other cells stay as they are.
void light_cells(const DeviceScene& device_scene, const Texels& cells, TracePlan plan, const Progress& progress) {
  Device& device = device_scene.device();
  TexelMap map(device_scene.world(), cells);
  const Array<float> albedos = device.allocate(buffer::cell_albedos, cells.grid.pixels);
  device.run(pass::average_albedo, albedos.size);

  map.wait();
  std::vector<std::uint32_t> used = map.list([](std::uint32_t) { return true; });
  if (used.empty()) return;
  Integrator integrator(device_scene, map.receivers(std::move(used)));
  const std::uint32_t light_groups = device_scene.light_group_count();
  const int first = first_level(plan);

  plan.samples = std::min(plan.samples, max_cache_samples);
  double total = 0;
  for (int level = first; level < plan.bounces; ++level) total += samples_for(level, plan);
  double done = 0;
  const ReceivedLight direct = integrator.trace({.quantity = Quantity::sampled_light,
                                                 .samples = std::max(plan.samples / 2, min_direct_samples),
                                                 .seed = shader::hash(~plan.seed),
                                                 .stationary_lights = true},
                                                [&](double) { progress(0); });
  for (int level = first; level < plan.bounces; ++level) {
    const TracePlan gather{.quantity = Quantity::gathered_light,
                           .samples = samples_for(level, plan),
                           .bounces = level,
                           .seed = shader::hash(~plan.seed, level),
                           // Its noise is averaged again, so a better guide is not worth a round of its own.
                           .refines_guides = false,
                           .cache = levels_for(level, first, cells.grid)};
    const auto report = [&](double part) { progress((done + part * gather.samples) / total); };
    const ReceivedLight gathered =
        level > 0 || device_scene.has_glow() ? integrator.trace(gather, report) : integrator.darkness(gather);
    if (plan.denoised && level + 1 == plan.bounces) denoise(cells, link_neighbours(cells), gathered, Reach::near);
    done += gather.samples;
    cells.bind();
    for (std::uint32_t k = 0; k < light_groups; ++k) {
      device.bind(buffer::source_term, direct.layers[k].terms[0]);
      device.bind(buffer::second_term, gathered.layers[k].terms[0]);
      device.run(pass::store_cache_level, albedos.size,
                 {(level - first) * cells.grid.pixels * light_groups + k, light_groups});
    }
  }
}

/// The plots of the cache's image that hold the fronts of some of the atlas's.
PlotSet cells_of(const PlotSet& plots, const CacheMap& map) {
  PlotSet cells;
  for (const Plot& plot : plots.plots()) {
    const CacheRectangle& own = map.rectangles[plot.chart];
    if (own.cells.x == 0) continue;
    Bounds<ivec2> bounds;
    for (const int end : {0, 1}) {
      const ivec2 cell = own.to_cells * vec3((plot.square + end) * plot_side, 1);
      bounds.grow(clamp(cell, own.corner, own.corner + own.cells - 1) / plot_side);
    }
    for (int y = bounds.low.y; y <= bounds.high.y; ++y) {
      for (int x = bounds.low.x; x <= bounds.high.x; ++x) cells.add({plot.chart, {x, y}});
    }
  }
  return cells;
}

/// Puts images of `depth` values a pixel, one after the other, in the corners of larger ones.
template <class Value>
std::vector<Value> enlarged(const std::vector<Value>& images, std::size_t depth, const ivec2& from, const ivec2& to) {
  // Rows have a spare column.
  const std::size_t row = (from.x + 1) * depth;
  const std::size_t longer_row = (to.x + 1) * depth;
  std::vector<Value> larger(images.size() / row / from.y * to.y * longer_row, Value(0));
  for (std::size_t y = 0; y < images.size() / row; ++y)
    std::copy_n(&images[y * row], row, &larger[(y / from.y * to.y + y % from.y) * longer_row]);
  return larger;
}

/// No lightmap tells whether the light on a back has changed, so paths are traced on from there.
void close_backs(const CacheMap& map, std::vector<std::uint32_t>& clear_squares) {
  for (const CacheRectangle& own : map.rectangles) {
    for (int y = own.corner.y; own.sides == 2 && y < own.corner.y + own.cells.y; ++y)
      std::fill_n(&clear_squares[y * (map.size.x + 1) + own.corner.x + own.cells.x], own.cells.x, 0);
  }
}

}  // namespace

KeptCache RadianceCache::keep(Device& device) const {
  if (light.size == 0) return {};
  const Download<std::uint32_t> squares = device.download(clear_squares);
  const Download<vec4> levels_light = device.download(light);
  return {map, squares.to_vector(), levels_light.to_vector()};
}

RadianceCache build_radiance_cache(const DeviceScene& device_scene, const TracePlan& plan, const Progress& progress) {
  if (plan.bounces == 0) return {};
  Device& device = device_scene.device();
  CacheLayout layout = lay_out_cache(device_scene, plan.samples);
  if (layout.facets.empty()) return {};
  const Texels cells = rasterize(device, layout.facets, {{layout.map.size}}, Normals::of_faces);
  find_covered_points(cells, cover_gap / layout.map.texels_per_cell);
  const std::size_t images =
      static_cast<std::size_t>(plan.bounces - first_level(plan)) * device_scene.light_group_count();
  RadianceCache cache{
      levels_for(plan.bounces, first_level(plan), cells.grid), device.upload(buffer::cache_triangles, layout.triangles),
      find_clear_squares(cells, find_cut_texels(cells)),
      device.allocate_filled(buffer::cache_light, cells.grid.pixels * images, 0), std::move(layout.map)};
  light_cells(device_scene, cells, plan, progress);
  return cache;
}

RadianceCache update_radiance_cache(const DeviceScene& device_scene, const TracePlan& plan, const KeptCache& earlier,
                                    const PlotSet& changed, const Progress& progress) {
  std::optional<CacheLayout> layout =
      earlier.light.empty() ? std::nullopt : extend_cache(device_scene, plan.samples, earlier.map);
  if (!layout) return build_radiance_cache(device_scene, plan, progress);
  Device& device = device_scene.device();
  const CacheMap& map = layout->map;
  std::erase_if(layout->facets,
                [](const shader::Facet& facet) { return (facet.triangle & shader::hit_back_face) != 0; });
  const PlotSet stale = cells_of(changed, map);
  const Texels cells =
      rasterize(device, layout->facets, {{map.size}}, Normals::of_faces, &stale, device_scene.world().charts);
  find_covered_points(cells, cover_gap / map.texels_per_cell);

  const Download<std::uint32_t> surveyed = device.download(find_clear_squares(cells, find_cut_texels(cells)));
  const Download<Texel> found = device.download(cells.texels);
  std::vector<std::uint32_t> clear_squares = enlarged(earlier.clear_squares, 1, earlier.map.size, map.size);
  for (std::size_t i = 0; const Texel& cell : found.wait()) {
    if (!is_empty(cell)) clear_squares[i] = surveyed.wait()[i];
    ++i;
  }
  close_backs(map, clear_squares);

  RadianceCache cache{
      levels_for(plan.bounces, first_level(plan), cells.grid),
      device.upload(buffer::cache_triangles, layout->triangles), device.upload(buffer::clear_squares, clear_squares),
      device.upload(buffer::cache_light,
                    enlarged(earlier.light, device_scene.light_group_count(), earlier.map.size, map.size)),
      map};
  light_cells(device_scene, cells, plan, progress);
  return cache;
}

}  // namespace lightkiln
