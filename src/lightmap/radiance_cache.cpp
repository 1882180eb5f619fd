#include "lightmap/radiance_cache.hpp"

#include <algorithm>
#include <utility>

#include "lightmap/average.hpp"
#include "lightmap/cache_layout.hpp"
#include "lightmap/rasterize.hpp"
#include "lightmap/survey.hpp"

namespace lightkiln {
namespace {

/// Level k holds the light of up to k bounces. The device keeps the newest few, for paths that end a little deeper.
constexpr int kept_levels = 4;
/// A texel averages the noise of many cells, so more than this would not show.
constexpr std::uint32_t max_samples = 384;

/// Maps the cells onto the device, and returns them.
TexelMap place_cells(Stage& stage, std::uint32_t samples) {
  CacheLayout layout = lay_out_cache(stage, samples);
  TexelMap map = rasterize(stage.device(), stage.world(), std::move(layout.facets), {&layout.size, 1}, false);
  find_covered_points(stage, map, cover_gap / layout.texels_per_cell);
  find_cut_texels(stage, map);
  choose_sides(stage, map);
  const std::vector<std::uint16_t> clear = find_clear_squares(stage, map);
  Image<uvec2> cells(layout.size.x, layout.size.y);
  std::vector<Texel> kept;
  for (std::size_t i = 0; i < clear.size(); ++i) {
    if (map.texels[i].covered || clear[i] == 0) continue;
    cells.at(map.texels[i].x, map.texels[i].y) = {kept.size(), clear[i]};
    kept.push_back(map.texels[i]);
  }
  map.texels = std::move(kept);
  map.pages.clear();

  stage.set_cache_width(layout.size.x);
  stage.device().upload(buffer::cache_triangles, layout.triangles);
  stage.device().upload(buffer::cache_cells, cells.pixels);
  return map;
}

/// Each cell's, as the buffer `cache_light` holds it.
std::vector<float> average_albedos(Device& device, const TexelMap& map) {
  std::vector<float> packed;
  for (const vec3 albedo : average_over_texels(device, map, map.texels, Kernel::average_albedo))
    packed.push_back(dot(round(sqrt(min(albedo, 1.F)) * 255.F), vec3(1, 1U << 8U, 1U << 16U)));
  return packed;
}

/// Where a path that may bounce `bounces` times finds its level at each depth.
std::vector<std::uint32_t> levels_for(int bounces, std::size_t cells) {
  std::vector<std::uint32_t> offsets;
  for (int level = bounces - 1; level >= std::max(bounces - kept_levels, 0); --level) {
    offsets.push_back(static_cast<std::uint32_t>(level % kept_levels * cells));
  }
  return offsets;
}

/// Each further bounce averages a level's noise away, so only the last needs many samples.
std::uint32_t samples_for(int level, const TracePlan& plan) {
  const int later = std::min(plan.bounces - 1 - level, 4);
  return std::max(later == 0 ? plan.samples * 4 / 5 : plan.samples >> (later + 1), 6U);
}

}  // namespace

std::vector<std::uint32_t> build_radiance_cache(Stage& stage, TracePlan plan, const Progress& progress) {
  if (plan.bounces == 0) return {};
  const TexelMap map = place_cells(stage, plan.samples);
  plan.samples = std::min(plan.samples, max_samples);
  const std::size_t cells = map.texels.size();
  if (cells == 0) return {};
  Device& device = stage.device();
  device.reserve(buffer::cache_light, cells * std::min(plan.bounces, kept_levels));

  double total = 0;
  for (int level = 0; level < plan.bounces; ++level) total += samples_for(level, plan);
  double done = 0;
  Integrator integrator(stage, map.receivers());
  const TracePlan lights{.samples = std::max(plan.samples / 2, 4U),
                         .seed = kernel::hash(~plan.seed),
                         .stationary_lights = true,
                         .gather = false};
  const std::vector<ReceivedLight> direct = integrator.trace(lights, {[&](double) { progress(0); }}).light;
  const std::vector<float> albedos = average_albedos(device, map);
  std::vector<vec4> light(cells);
  for (int level = 0; level < plan.bounces; ++level) {
    const TracePlan gather{.samples = samples_for(level, plan),
                           .bounces = level,
                           .seed = kernel::hash(~plan.seed, level),
                           .sample_lights = false,
                           .gather = level > 0 || stage.has_glow(),
                           .cache_levels = levels_for(level, cells)};
    const std::vector<ReceivedLight> gathered =
        integrator.trace(gather, {[&](double part) { progress((done + part * gather.samples) / total); }}).light;
    done += gather.samples;
    for (std::size_t cell = 0; cell < cells; ++cell)
      light[cell] = vec4(direct[cell].total() + gathered[cell].total(), albedos[cell]);
    device.update(buffer::cache_light, level % kept_levels * cells, std::span<const vec4>(light));
  }
  return levels_for(plan.bounces, cells);
}

}  // namespace lightkiln
