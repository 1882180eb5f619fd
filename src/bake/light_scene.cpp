#include "bake/light_scene.hpp"

namespace lightkiln {
namespace {

bool is_black(const LightmapPage& page) {
  return std::ranges::all_of(page.light.pixels, [](const vec3& pixel) { return pixel == vec3(0); });
}

}  // namespace

LitScene light_scene(Device& device, const Scene& scene, const Settings& settings, StageClock& clock,
                     Observer& observer) {
  LitScene lit;
  clock.start("unwrap");
  lit.atlas = build_atlas(scene, {settings.texels_per_meter, settings.atlas_size, settings.filter, settings.mip_levels},
                          observer);

  clock.start("bvh");
  World world = build_world(scene, lit.atlas);
  lit.triangles = world.triangles.size();
  if (world.triangles.empty()) {
    throw Error(Failure::input,
                "no static triangle has any area, so there is nothing to bake; check the meshes' scale and mobility");
  }
  Stage stage(device, scene, std::move(world), observer);

  const LightmapOptions options{.samples = static_cast<std::uint32_t>(settings.samples.value()),
                                .bounces = settings.bounces.value(),
                                .seed = settings.seed,
                                .use_cache = settings.quality != Quality::reference,
                                .denoise = settings.denoise.value(),
                                .filter_reach = (settings.filter == Filter::bicubic ? 2 : 1) << settings.mip_levels,
                                .debug_images = settings.debug_images};
  lit.lightmaps = bake_lightmaps(stage, lit.atlas, options, clock);
  if (std::ranges::all_of(lit.lightmaps.pages, is_black)) {
    observer.warn("no light reaches the front of any face; check the lights, and that the meshes are not inside out");
  }
  return lit;
}

}  // namespace lightkiln
