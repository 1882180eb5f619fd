#include "bake/rough_light.hpp"

#include "bake/lay_out.hpp"
#include "scene/measure.hpp"
#include "volume/grid.hpp"

namespace lightkiln {
namespace {

constexpr int rough_samples = 8;
constexpr int rough_probe_samples = 36;
constexpr int rough_reflection_size = 16;
/// So many take about a second on two processor cores.
constexpr double most_rough_texels = 1U << 18U;
/// Fewer for an atlas of its own, which has to be laid out too.
constexpr double rough_atlas_texels = 1U << 17U;
constexpr double rough_cell_factor = 2;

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
  if (is_partial &&
      inherited->retrace->texel_share * static_cast<double>(inherited->lit.lightmaps.texels()) <= most_rough_texels)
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
