#include "bake/expected_work.hpp"

#include <algorithm>
#include <cmath>

#include "bake/reflections.hpp"
#include "encode/codecs.hpp"
#include "encode/formats.hpp"
#include "lightmap/radiance_cache.hpp"
#include "scene/lighting/shadow_channels.hpp"
#include "transport/world.hpp"

namespace lightkiln {
namespace {

using enum Forecast::Worker;

// Work is in the seconds of two processor cores on a room of middling size. Only its proportions count, and roughly,
// since the forecast times each stage as it goes.
constexpr double path_work = 0.11e-6;
/// A sample of occlusion or of a shadow is one ray.
constexpr double ray_work = 0.3 * path_work;
constexpr double usual_probes = 8000;

/// For a texel.
double encoding_work(const EncodeSettings& settings) {
  double work = 0;
  for (const Format& format : choose_formats(settings)) {
    const double search = is_astc(format.storage) ? 4e-6 : traits_of(format.storage).block > 1 ? 0.4e-6 : 0;
    work += 0.1e-6 + search * (settings.effort == Effort::best ? 8 : 1);
  }
  return work;
}

}  // namespace

Workload guess_workload(const Scene& scene, const Measure& size, const Settings& settings) {
  constexpr double usual_fill = 0.8;
  const auto [bounds, area, triangles] = size;
  const double texels = settings.texels_per_meter
                            ? area * std::pow(*settings.texels_per_meter, 2)
                            : usual_fill * std::pow(settings.atlas_size, 2) * settings.lightmap_pages.value_or(1);
  return {.triangles = static_cast<double>(triangles),
          .texels = settings.lightmaps ? texels : 0,
          .probes = settings.volume ? usual_probes : 0,
          .lods = count_lods(scene),
          .has_shadowmask = has_shadowmask(scene.lights)};
}

void expect_layout(Forecast& forecast, const Workload& load, const Settings& settings) {
  forecast.expect("scout", {device, settings.texels_per_meter ? 0 : 1e-6 * load.texels});
  forecast.expect("unwrap", {host, load.texels > 0 ? 3e-6 * load.triangles + 0.06e-6 * load.texels : 0});
}

void expect_lighting(Forecast& forecast, const Workload& load, const Settings& settings) {
  // What traces no rays goes at the host's pace on the CPU, however slow the scene makes rays.
  const Forecast::Worker passes = settings.backend == Backend::cpu ? host : device;
  const double samples = settings.samples.value_or(1);
  const int rays = (settings.ao || settings.bent_normals ? 1 : 0) + (load.has_shadowmask ? 1 : 0);
  const double paths = path_work * load.bundles;
  const double cache = settings.quality == Quality::reference
                           ? 0
                           : 0.13 * paths * load.texels * std::min<double>(samples, max_cache_samples);
  const int denoisings = settings.denoise.value_or(false) && !settings.shard ? load.bundles + rays : 0;
  const double finished = settings.shard ? 0 : 1;

  forecast.expect("probes", {host, load.probes > 0 ? 0.25 : 0, 2});
  forecast.expect("bvh", {host, load.texels + load.probes > 0 ? 0.5e-6 * load.triangles : 0, load.lods});
  forecast.expect("rasterize", {passes, 0.14e-6 * load.texels, load.lods});
  forecast.expect("survey", {device, 0.6e-6 * load.texels, load.lods});
  forecast.expect("cache", {device, cache, load.bundles * load.lods});
  forecast.expect("trace", {device, load.texels * samples * (paths + rays * ray_work), 0});
  forecast.expect("denoise", {passes, 0.75e-6 * load.texels * denoisings, std::max(denoisings, 1) * load.lods});
  forecast.expect("volume", {device, load.probes * settings.probes.samples.value_or(1) * (paths + ray_work / 4), 0});
  forecast.expect("stitch", {host, 0.25e-6 * load.texels * load.bundles * finished, load.lods});
  forecast.expect("bricks", {host, 10e-6 * load.probes * finished});
}

void expect_writing(Forecast& forecast, const Workload& load, const Settings& settings) {
  if (settings.shard) return;
  forecast.expect("write", {host, 0.15e-6 * load.texels + 0.2e-6 * load.triangles});
  forecast.expect("encode", {host, encoding_work(settings.encode) * load.texels});
  forecast.expect("reflections",
                  {host, has_reflections(settings) ? 120e-6 * std::pow(settings.reflection_size, 2) : 0});
  forecast.expect("shafts", {host, 0.3 * static_cast<double>(settings.shafts.size())});
}

double trace_work(const TracePlan& plan, std::size_t receivers) {
  const double each = plan.quantity == Quantity::light              ? path_work
                      : plan.quantity == Quantity::unshadowed_light ? 0
                                                                    : ray_work;
  return each * plan.samples * static_cast<double>(receivers);
}

}  // namespace lightkiln
