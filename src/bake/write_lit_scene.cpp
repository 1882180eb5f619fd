#include "bake/write_lit_scene.hpp"

#include "bake/reflections.hpp"
#include "output/volume_files.hpp"
#include "output/write_bake.hpp"
#include "render/shaft_meshes.hpp"

namespace lightkiln {

void write_lit_scene(const BakeContext& context, const LoadedScene& input, const LitScene& lit,
                     const Settings& settings, HeldScales& scales, BakeFolder& folder, OrderedJson& manifest) {
  StageClock& clock = context.clock;
  write_lightmaps(folder, input, lit.atlas, lit.lightmaps.pages, settings, scales, manifest, clock, context.observer);
  clock.start("write");
  if (lit.volume) write_volume(folder, *lit.volume, input.scene, settings.probes, manifest);
  bake_reflections(folder, input.scene, settings, manifest, clock, context.observer);
  if (settings.shafts.empty()) return;
  clock.start("shafts");
  const DeviceScene device_scene(context.device, solid_world(input.scene, {}), context.observer);
  for (const std::string& kind : settings.shafts) {
    const Shafts shafts =
        make_shafts(device_scene, kind == "billboards" ? ShaftMethod::billboards : ShaftMethod::extrusion,
                    default_shaft_extinction, context.observer);
    manifest["shafts"][kind] = folder.write(fmt::format("shafts_{}.glb", kind), write_shafts_glb(shafts));
  }
}

void count_traced(const LitScene& lit, UpdateSummary& update) {
  const auto share = [](std::uint64_t part, std::uint64_t all) {
    return static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(all, 1));
  };
  update.texel_share = share(lit.traced_texels, lit.lightmaps.texels());
  update.probe_share = share(lit.traced_probes, lit.volume ? lit.volume->open_probes : 0);
}

void summarize_lit_scene(const LitScene& lit, Summary& summary) {
  for (const Placement& placement : lit.atlas.placements) summary.charts += lit.atlas.chart_count(placement);
  summary.texels = lit.lightmaps.texels();
  Settings& used = summary.settings;
  if (!lit.atlas.pages.empty() && !used.texels_per_meter) {
    summary.density_range = {lit.atlas.density_range.x, lit.atlas.density_range.y};
    // The density stands for the budget in the manifest's settings, which must be valid together.
    used.texels_per_meter = lit.atlas.texels_per_meter;
    used.lightmap_pages.reset();
    used.lightmap_memory_mb.reset();
  }
  if (lit.volume) used.probes.cell = static_cast<float>(lit.volume->grid.cell);
}

}  // namespace lightkiln
