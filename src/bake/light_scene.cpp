#include "bake/light_scene.hpp"

#include "bake/expected_work.hpp"
#include "bake/lay_out.hpp"
#include "lightmap/bake_lightmaps.hpp"
#include "lightmap/radiance_cache.hpp"
#include "scene/measure.hpp"
#include "scout/haunts.hpp"
#include "settings/settings.hpp"
#include "volume/bake_volume.hpp"

namespace lightkiln {
namespace {

LightmapOptions lightmap_options(const Settings& settings) {
  return {.samples = static_cast<std::uint32_t>(settings.samples.value_or(1)),
          .bounces = settings.bounces.value_or(most_default_bounces),
          .seed = settings.seed,
          .denoise = settings.denoise.value_or(false),
          .filter_reach = filter_reach(settings),
          .blur = settings.blur,
          .directional = settings.directional != Directional::none,
          .occlusion_reach = occlusion_reach(settings),
          .bent_normals = settings.bent_normals,
          .debug_images = settings.debug_images};
}

/// Light groups that share their paths.
struct Bundle {
  std::size_t first = 0;  ///< Among all groups.
  std::vector<std::string> names;
  Key light;

  /// `volume` is a BakedVolume or a VolumeBaker.
  [[nodiscard]] bool has_sun_of(const auto& volume) const {
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (volume.is_sun_group(first + k)) return true;
    }
    return false;
  }
};

/// As few as can be, of even size. A bounce samples one source of them all, which only the cache makes up for, so
/// without it each group has paths of its own.
std::vector<Bundle> bundle_groups(const std::map<std::string, Key>& groups, bool uses_cache) {
  const std::size_t most = uses_cache ? shader::max_light_groups : 1;
  std::vector<Bundle> bundles((groups.size() + most - 1) / most);
  for (std::size_t group = 0; const auto& [name, light] : groups) {
    Bundle& bundle = bundles[group * bundles.size() / groups.size()];
    bundle.first = group++ - bundle.names.size();
    bundle.names.push_back(name);
    bundle.light = key_of(bundle.light, light);
  }
  return bundles;
}

/// Lights the lightmaps and the volume, of which earlier bakes may have left any part.
class SceneBaker {
 public:
  SceneBaker(const BakeContext& context, const Scene& scene, const Settings& settings, const Workload& load,
             const Inheritance* inherited, LitScene& lit)
      : context_(context),
        scene_(scene),
        settings_(settings),
        load_(load),
        retrace_(inherited != nullptr && inherited->retrace ? &*inherited->retrace : nullptr),
        earlier_volume_(retrace_ != nullptr && inherited->lit.volume ? &*inherited->lit.volume : nullptr),
        lit_(lit),
        options_(lightmap_options(settings)),
        uses_cache_(settings.quality != Quality::reference && !lit.atlas.pages.empty()),
        bundles_(bundle_groups(context.keys.groups, uses_cache_)),
        paths_(key_of(context.keys.surfaces, settings.lightmaps,
                      inherited != nullptr ? key_of(lit.atlas) : atlas_key(context, scene, settings), uses_cache_,
                      options_.samples, options_.bounces, options_.seed, options_.denoise)) {
    load_.bundles = static_cast<int>(bundles_.size());
    lit_.lightmaps.caches.resize(bundles_.size() * count_lods(scene));
  }

  /// Traces only what the plan has chosen, into the lightmaps that are there.
  void relight() {
    for (int lod = 0; lod < count_lods(scene_); ++lod) {
      const LevelRetrace& own = retrace_->levels[lod];
      const bool with_volume = lod == 0 && settings_.volume;
      if (with_volume || !own.cells.plots().empty()) light_level(lod, !own.texels.all.plots().empty(), with_volume);
    }
  }

  void light() {
    const Key lightmaps_key = key_of(paths_, options_, context_.keys.lighting);
    const Key volume_key = key_of(paths_, context_.keys.volume, context_.keys.lighting);
    std::optional<Lightmaps> kept =
        lit_.atlas.pages.empty() ? Lightmaps{} : context_.results.load<Lightmaps>(lightmaps_key);
    if (settings_.volume) lit_.volume = context_.results.load<BakedVolume>(volume_key);
    const bool wants_volume = settings_.volume && !lit_.volume;
    if (kept) load_.texels = 0;
    if (!wants_volume) load_.probes = 0;
    expect_lighting(context_.clock.forecast, load_, settings_);
    for (int lod = 0; lod < (!kept ? count_lods(scene_) : wants_volume ? 1 : 0); ++lod)
      light_level(lod, !kept, lod == 0 && wants_volume);

    if (kept) {
      lit_.lightmaps = std::move(*kept);
    } else if (!settings_.shard) {
      context_.results.save(lightmaps_key, lit_.lightmaps);
    }
    if (wants_volume && lit_.volume) context_.results.save(volume_key, *lit_.volume);
    if (!lit_.atlas.pages.empty()) lit_.stored.lightmaps = lightmaps_key;
    if (lit_.volume) lit_.stored.volume = volume_key;
    for (const Bundle& bundle : bundles_) {
      for (int lod = 0; lod < count_lods(scene_); ++lod) context_.results.keep(texels_key(bundle.light, lod));
      if (lit_.volume)
        context_.results.keep(probes_key(bundle.light, lit_.volume->probe_places, bundle.has_sun_of(*lit_.volume)));
    }
  }

 private:
  [[nodiscard]] Key texels_key(const Key& light, int lod) const { return key_of(paths_, options_, light, lod); }
  [[nodiscard]] Key probes_key(const Key& light, const Key& places, bool omits_sun = false) const {
    return key_of(paths_, settings_.probes.samples, light, places, omits_sun);
  }

  /// Adds what `make` gives for each group of a bundle. A lone bundle's light is as good as the finished result, which
  /// is kept anyway.
  template <class Light, class Make>
  void add_bundle(std::vector<Light>& groups, const Key& key, const Make& make) {
    std::ranges::move(bundles_.size() > 1 ? context_.results.remember(key, make) : make(), std::back_inserter(groups));
  }

  [[nodiscard]] Progress progress() const {
    return [&clock = context_.clock](double done) { clock.progress(done); };
  }

  [[nodiscard]] Trace trace_for(
      const Key& key, const std::function<CacheLevels()>& cache = [] { return CacheLevels{}; }) const {
    return [this, key, cache](Integrator& integrator, const TracePlan& plan) {
      context_.clock.forecast.begin_part(trace_work(plan, integrator.receiver_count()));
      ReceivedLight light = context_.checkpoints.trace(integrator, plan, key, cache, progress());
      context_.clock.progress(1);
      return light;
    };
  }

  void light_level(int lod, bool with_lightmaps, bool with_volume) {
    if (with_volume) context_.clock.start("probes");
    const VolumePlan plan = with_volume ? volume_plan() : VolumePlan{};
    context_.clock.start("bvh");
    DeviceScene device_scene(context_.device, solid_world(scene_, lit_.atlas, lod), context_.observer);
    const LevelRetrace* retrace = retrace_ != nullptr ? &retrace_->levels[lod] : nullptr;
    const auto lightmaps = with_lightmaps
                               ? std::make_unique<LightmapBaker>(device_scene, lit_.atlas, options_, context_.clock,
                                                                 retrace != nullptr ? &retrace->texels : nullptr)
                               : nullptr;
    const auto volume = with_volume ? std::make_unique<VolumeBaker>(
                                          device_scene, plan, settings_, context_.clock,
                                          earlier_volume_ != nullptr ? EarlierVolume(*earlier_volume_, retrace_->volume)
                                                                     : EarlierVolume())
                                    : nullptr;
    if (lightmaps && load_.lods == 1) load_.texels = static_cast<double>(lightmaps->texel_count());
    if (volume) load_.probes = static_cast<double>(volume->traced_probe_count());
    expect_lighting(context_.clock.forecast, load_, settings_);
    if (lightmaps) lightmaps->trace_visibility(trace_for(texels_key(context_.keys.shadows, lod)));
    if (volume) volume->trace_visibility(trace_for(probes_key(context_.keys.shadows, volume->places())));

    std::vector<TexelLight> texels;
    std::vector<std::vector<Harmonics>> probes;
    for (std::size_t b = 0; b < bundles_.size(); ++b) {
      const Bundle& bundle = bundles_[b];
      KeptCache& kept = lit_.lightmaps.caches[lod * bundles_.size() + b];
      std::optional<RadianceCache> cache;
      const auto cache_levels = [&] {
        if (context_.keys.groups.size() > 1) device_scene.light_with(bundle.names);
        return (cache ? *cache : cache.emplace(build_cache(device_scene, kept, retrace))).levels;
      };
      const auto trace_lit = [&](const Key& key) {
        if (context_.keys.groups.size() > 1) device_scene.light_with(bundle.names);
        return trace_for(key, cache_levels);
      };
      // Its cells are stale, whether or not anything reads them now.
      if (retrace != nullptr && !retrace->cells.plots().empty()) cache_levels();
      if (const Key key = texels_key(bundle.light, lod); lightmaps)
        add_bundle(texels, key, [&] { return lightmaps->trace_light(trace_lit(key)); });
      if (volume) {
        const bool omits_sun = bundle.has_sun_of(*volume);
        const Key key = probes_key(bundle.light, volume->places(), omits_sun);
        add_bundle(probes, key, [&] { return volume->trace_light(omits_sun, trace_lit(key)); });
      }
      if (cache && context_.prepares_updates) kept = cache->keep(context_.device);
    }

    if (settings_.shard) return;
    if (lightmaps) {
      lit_.traced_texels += lightmaps->texel_count();
      lightmaps->finish(std::move(texels), lit_.lightmaps);
    }
    if (!volume) return;
    lit_.traced_probes = volume->traced_probe_count();
    lit_.volume = volume->finish(std::move(probes));
  }

  [[nodiscard]] VolumePlan volume_plan() const {
    if (earlier_volume_ != nullptr) return {earlier_volume_->grid, earlier_volume_->kept.planned_bytes};
    return plan_volume(scene_, settings_, [&] { return find_haunts(scene_); });
  }

  [[nodiscard]] RadianceCache build_cache(const DeviceScene& device_scene, const KeptCache& earlier,
                                          const LevelRetrace* retrace) const {
    if (!uses_cache_) return {};
    const std::string interrupted = context_.clock.stage();
    context_.clock.start("cache");
    const TracePlan plan{
        .samples = options_.samples, .bounces = options_.bounces, .seed = options_.seed, .denoised = options_.denoise};
    RadianceCache cache = retrace != nullptr
                              ? update_radiance_cache(device_scene, plan, earlier, retrace->cells, progress())
                              : build_radiance_cache(device_scene, plan, progress());
    context_.clock.start(interrupted);
    return cache;
  }

  const BakeContext& context_;
  const Scene& scene_;
  const Settings& settings_;
  Workload load_;
  const RetracePlan* retrace_;
  const BakedVolume* earlier_volume_;
  LitScene& lit_;
  LightmapOptions options_;
  bool uses_cache_;
  std::vector<Bundle> bundles_;
  Key paths_;  ///< Of all that a path depends on, but for the light.
};

}  // namespace

int filter_reach(const Settings& settings) {
  return (settings.filter == Filter::bicubic ? 2 : 1) << settings.mip_levels;
}

std::optional<float> occlusion_reach(const Settings& settings) {
  // Without a distance, bent normals look this far.
  constexpr float default_bent_reach = 1;
  return settings.ao || !settings.bent_normals ? settings.ao : default_bent_reach;
}

World solid_world(const Scene& scene, const Atlas& atlas, int lod) {
  World world = build_world(scene, atlas, lod);
  if (world.triangles.empty())
    throw Error(Failure::input,
                "no static triangle has any area, so there is nothing to bake; check the meshes' scale and mobility");
  return world;
}

LitScene light_scene(const BakeContext& context, const Scene& scene, const Settings& settings,
                     const Inheritance* inherited) {
  const Measure size = measure_static(scene);
  if (settings.volume && !(size.area > 0)) solid_world(scene, {});
  Forecast& forecast = context.clock.forecast;
  Workload load = guess_workload(scene, size, settings);
  forecast.start_over();
  for (const auto expect : {expect_layout, expect_lighting, expect_writing}) expect(forecast, load, settings);
  LitScene lit;
  if (inherited != nullptr) {
    lit = {inherited->lit.atlas, inherited->lit.lightmaps};
  } else if (settings.lightmaps) {
    lit.atlas = lay_out(context, scene, settings);
    if (&context.atlases == &context.results) lit.stored.atlas = atlas_key(context, scene, settings);
  }
  expect_layout(forecast, {}, settings);
  load.texels = lit.atlas.pixel_count();
  expect_writing(forecast, load, settings);
  if (lit.atlas.pages.empty() && !settings.volume) {
    solid_world(scene, {});
    throw Error(Failure::input,
                "no static mesh receives a lightmap, so there is nothing to bake; leave out --no-volume");
  }
  if (inherited != nullptr && inherited->retrace) {
    load.texels *= inherited->retrace->texel_share;
    expect_lighting(forecast, load, settings);
    // No later bake could use a part of a result.
    NoCache no_cache;
    BakeContext own = no_cache.context(context.device, context.keys, context.clock, context.observer);
    own.prepares_updates = context.prepares_updates;
    SceneBaker(own, scene, settings, load, inherited, lit).relight();
  } else {
    SceneBaker(context, scene, settings, load, inherited, lit).light();
  }
  expect_lighting(forecast, {}, settings);
  return lit;
}

LitScene light_scene(Device& device, const Scene& scene, const Settings& settings, Observer& observer) {
  StageClock clock(observer);
  return light_scene(NoCache().context(device, SceneKeys(scene, settings, device.info()), clock, observer), scene,
                     settings);
}

}  // namespace lightkiln
