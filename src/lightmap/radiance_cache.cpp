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
/// A texel averages the noise of many cells, so more than this would not show.
constexpr std::uint32_t max_samples = 384;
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

}  // namespace

RadianceCache build_radiance_cache(const DeviceScene& device_scene, TracePlan plan, const Progress& progress) {
  if (plan.bounces == 0) return {};
  Device& device = device_scene.device();
  const CacheLayout layout = lay_out_cache(device_scene, plan.samples);
  const Texels cells = rasterize(device, layout.facets, {{layout.size}}, Normals::of_faces);
  find_covered_points(cells, cover_gap / layout.texels_per_cell);
  const int first = std::max(plan.bounces - kept_levels, 0);
  RadianceCache cache{levels_for(plan.bounces, first, cells.grid),
                      device.upload(buffer::cache_triangles, layout.triangles),
                      find_clear_squares(cells, find_cut_texels(cells))};
  TexelMap map(device_scene.world(), cells);
  const Array<float> albedos = device.allocate(buffer::cell_albedos, cells.grid.pixels);
  device.run(pass::average_albedo, albedos.size);

  map.wait();
  std::vector<std::uint32_t> used = map.list([](std::uint32_t) { return true; });
  if (used.empty()) return {};
  Integrator integrator(device_scene, map.receivers(std::move(used)));
  const std::uint32_t light_groups = device_scene.light_group_count();
  cache.light = device.allocate(buffer::cache_light, albedos.size * (plan.bounces - first) * light_groups);

  plan.samples = std::min(plan.samples, max_samples);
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
    for (std::uint32_t k = 0; k < light_groups; ++k) {
      device.bind(buffer::source_term, direct.layers[k].terms[0]);
      device.bind(buffer::second_term, gathered.layers[k].terms[0]);
      device.run(pass::store_cache_level, albedos.size,
                 {(level - first) * cells.grid.pixels * light_groups + k, light_groups});
    }
  }
  return cache;
}

}  // namespace lightkiln
