#include "bake/rough_light.hpp"

#include "bake/lay_out.hpp"
#include "scene/measure.hpp"
#include "volume/grid.hpp"

namespace lightkiln {
namespace {

constexpr int rough_samples = 8;
constexpr int rough_probe_samples = 36;
constexpr int rough_reflection_size = 16;
/// Rough light takes about a second on two processor cores with either.
constexpr std::size_t most_kept_layout_pixels = 1U << 16U;
constexpr double rough_atlas_texels = 1U << 17U;
constexpr double rough_cell_factor = 2;

std::size_t traced_pixels(const RetracePlan& plan) {
  std::size_t pixels = 0;
  for (const LevelRetrace& level : plan.levels) pixels += level.traced_pixels;
  return pixels;
}

}  // namespace

std::optional<LitScene> light_roughly(const BakeContext& context, const Scene& scene, const Inheritance* inherited,
                                      Settings& settings) {
  const bool is_partial = inherited != nullptr && inherited->retrace;
  if (settings.samples <= rough_samples || (is_partial && inherited->retrace->texel_share == 0)) return std::nullopt;
  settings.samples = rough_samples;
  settings.probes.samples = rough_probe_samples;
  settings.denoise = true;
  settings.encode.effort = Effort::fast;
  settings.reflection_size = rough_reflection_size;
  settings.report = false;

  NoCache no_cache;
  Observer told_by_the_finished_bake;
  const BakeContext own = no_cache.context(context.device, context.keys, context.clock, told_by_the_finished_bake);
  if (is_partial && traced_pixels(*inherited->retrace) <= most_kept_layout_pixels)
    return light_scene(own, scene, settings, inherited);

  const Measure size = measure_static(scene);
  if (!(size.area > 0)) return std::nullopt;
  const auto density = static_cast<float>(std::sqrt(rough_atlas_texels / size.area));
  settings.texels_per_meter = std::min(settings.texels_per_meter.value_or(density), density);
  settings.lightmap_pages.reset();
  settings.lightmap_memory_mb.reset();
  if (settings.quality == Quality::reference) settings.quality = Quality::draft;
  if (settings.volume)
    settings.probes.cell = static_cast<float>(rough_cell_factor * choose_grid(settings.probes, size).cell);
  LitScene lit = light_scene(own, scene, settings);
  align_to_blocks(own, scene, settings, lit);
  return lit;
}

}  // namespace lightkiln
