#include "bake/lay_out.hpp"

#include <numeric>

#include "core/megabyte.hpp"
#include "encode/formats.hpp"
#include "lightmap/move_pages.hpp"
#include "scene/lighting/light_groups.hpp"
#include "scene/lighting/shadow_channels.hpp"
#include "scout/scene_scout.hpp"

namespace lightkiln {
namespace {

/// What a GPU takes for one pixel of every layer, with the light in the largest format that is asked for.
double bytes_per_pixel(const Scene& scene, const Settings& settings) {
  constexpr double half_floats = 8;
  constexpr double four_bytes = 4;
  double light = 0;
  for (const Format& format : choose_formats(settings.encode)) {
    const StorageTraits traits = traits_of(format.storage);
    light = std::max(light, static_cast<double>(traits.block_bytes) / (traits.block * traits.block));
  }
  if (light == 0) light = half_floats;
  if (settings.encode.mips) light *= 4.0 / 3;
  const bool has_mask = has_shadowmask(scene.lights);
  const bool has_direction = settings.directional == Directional::dominant || settings.directional == Directional::both;
  return light * static_cast<double>(list_light_groups(scene).size()) + (settings.ao || settings.bent_normals ? 1 : 0) +
         (settings.bent_normals ? four_bytes : 0) + (has_mask ? four_bytes : 0) + (has_direction ? four_bytes : 0) +
         (settings.directional >= Directional::sh ? 4 * half_floats : 0);
}

AtlasOptions atlas_options(const Scene& scene, const Settings& settings, bool is_aligned) {
  AtlasOptions options{settings.texels_per_meter, settings.atlas_size, settings.filter, settings.mip_levels};
  if (is_aligned) options.blocks = block_layout(settings);
  if (settings.texels_per_meter) return options;
  const double page = std::pow(settings.atlas_size / 4 * 4, 2);
  options.budget = page * settings.lightmap_pages.value_or(1);
  if (settings.lightmap_memory_mb) {
    const double pixels = std::floor(*settings.lightmap_memory_mb * megabyte / bytes_per_pixel(scene, settings));
    options.budget = settings.lightmap_pages ? std::min(pixels, *options.budget) : pixels;
  }
  return options;
}

/// Walls stand in the way whatever the device; only the first pass uses that, and the lights.
Key key_for(const BakeContext& context, const AtlasOptions& options) {
  return options.texels_per_meter ? key_of(context.keys.obstacles, options)
                                  : key_of(context.keys.surfaces, context.keys.lighting, options);
}

Atlas unwrap(const BakeContext& context, const Scene& scene, const AtlasOptions& options, Observer& observer) {
  return context.atlases.remember(key_for(context, options), [&] {
    context.clock.start(options.budget ? "scout" : "unwrap");
    SceneScout scout(scene);
    if (options.budget) {
      scout.sample_detail(context.device, *options.budget, [&](double done) { context.clock.progress(done); });
      context.clock.start("unwrap");
    }
    return build_atlas(scene, options, observer, scout);
  });
}

}  // namespace

BlockLayout block_layout(const Settings& settings) {
  const std::vector<Format> formats = choose_formats(settings.encode);
  return {std::lcm(common_block(formats), settings.block_align), has_pvrtc(formats),
          settings.page_array.value_or(false)};
}

AtlasOptions written_atlas_options(const Scene& scene, const Settings& settings) {
  return atlas_options(scene, settings, true);
}

Key atlas_key(const BakeContext& context, const Scene& scene, const Settings& settings) {
  return key_for(context, atlas_options(scene, settings, !settings.texels_per_meter));
}

Atlas lay_out(const BakeContext& context, const Scene& scene, const Settings& settings) {
  return unwrap(context, scene, atlas_options(scene, settings, !settings.texels_per_meter), context.observer);
}

void align_to_blocks(const BakeContext& context, const Scene& scene, const Settings& settings, LitScene& lit) {
  const AtlasOptions options = written_atlas_options(scene, settings);
  const bool must_move = options.blocks.block > 1 || (options.blocks.as_array && lit.atlas.pages.size() > 1);
  if (!settings.texels_per_meter || !must_move || lit.atlas.pages.empty()) return;
  Observer told_already;
  Atlas aligned = unwrap(context, scene, options, told_already);
  lit.lightmaps.pages = move_pages(std::move(lit.lightmaps.pages), lit.atlas, aligned);
  for (KeptCache& cache : lit.lightmaps.caches) move_cache(cache.map, lit.atlas, aligned);
  lit.atlas = std::move(aligned);
  lit.stored.atlas.reset();
  lit.stored.lightmaps.reset();
}

}  // namespace lightkiln
