#include "bake/bench_device.hpp"

#include <chrono>

#include "bake/bench_scene.hpp"

namespace lightkiln {
namespace {

/// The checked bake has about 12,000 texels, and this many times that fill a page and any GPU.
constexpr double max_texel_growth = 64;
/// The noise is a mean over thousands of values, so chance alone does not raise it by this much.
constexpr double noise_margin = 1.5;
/// A short bake says little about a far longer one.
constexpr double max_step = 16;

/// For a bake `size` times as large as the checked one: first in texels, then in samples.
Settings settings_for(double size) {
  const double texel_growth = std::min(size, max_texel_growth);
  const int samples = static_cast<int>(64 * size / texel_growth);
  return {.samples = samples,
          .bounces = 4,
          .denoise = true,
          .texels_per_meter = static_cast<float>(3 * std::sqrt(texel_growth)),
          .probes = {.cell = 1.5F, .samples = 4 * samples}};
}

LitScene bake_quietly(Device& device, const Scene& scene, const Settings& settings) {
  Observer quiet;
  return light_scene(device, scene, settings, quiet);
}

/// The mean absolute difference, over the mean.
class Difference {
 public:
  void add(const vec3& value, const vec3& wanted) {
    gaps_ += shader::luminance(abs(value - wanted));
    total_ += shader::luminance(wanted);
  }
  /// 1 if a value was not a number.
  [[nodiscard]] double share() const { return gaps_ < total_ ? gaps_ / total_ : 1; }

 private:
  double gaps_ = 0;
  double total_ = 0;
};

LightDifference difference(const LitScene& lit, const LitScene& wanted) {
  Difference texels;
  for (std::size_t page = 0; page < wanted.lightmaps.pages.size(); ++page) {
    const std::vector<vec3>& pixels = wanted.lightmaps.pages[page].light.pixels;
    for (std::size_t i = 0; i < pixels.size(); ++i) texels.add(lit.lightmaps.pages[page].light.pixels[i], pixels[i]);
  }
  if (!lit.volume || !wanted.volume) return {texels.share(), 1};
  const ResidentVolume volume(lit.volume->grid, lit.volume->parts, lit.volume->detail_layers);
  const ResidentVolume wanted_volume(wanted.volume->grid, wanted.volume->parts, wanted.volume->detail_layers);
  const Bounds<dvec3> bounds = wanted_volume.grid.bounds();
  const ivec3 places(12);
  Difference probes;
  for (std::size_t i = 0; i < volume_of(places); ++i) {
    const dvec3 point = bounds.low + bounds.size() * (dvec3(unflatten(i, places)) + 0.5) / dvec3(places);
    probes.add(volume.at(point).sh[0], wanted_volume.at(point).sh[0]);
  }
  return {texels.share(), probes.share()};
}

}  // namespace

DeviceBench::DeviceBench()
    : scene_(make_bench_scene()),
      on_cpu_(bake_quietly(*open_device({.backend = Backend::cpu}), scene_, settings_for(1))) {
  Settings reseeded = settings_for(1);
  reseeded.seed = 1;
  noise_ = difference(bake_quietly(*open_device({.backend = Backend::cpu}), scene_, reseeded), on_cpu_);
}

BenchResult DeviceBench::run(Device& device, double seconds) const {
  // This also has the passes compiled before any is timed.
  BenchResult result{difference(bake_quietly(device, scene_, settings_for(1)), on_cpu_)};
  result.is_right = result.difference.lightmap <= noise_margin * noise_.lightmap &&
                    result.difference.volume <= noise_margin * noise_.volume;
  static_cast<void>(device.take_usage());
  for (double size = 1;; size *= std::min(seconds / result.seconds, max_step)) {
    const Settings settings = settings_for(size);
    const auto start = std::chrono::steady_clock::now();
    result.texels = bake_quietly(device, scene_, settings).lightmaps.texels();
    result.usage = device.take_usage();
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    result.samples = settings.samples.value_or(0);
    if (2 * result.seconds >= seconds) return result;
  }
}

}  // namespace lightkiln
