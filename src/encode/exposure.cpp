#include "core/parallel.hpp"
#include "encode/encode_page.hpp"
#include "encode/encodings.hpp"
#include "encode/floats.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t wanted_samples = 8192;

/// Lit texels from all over, darkest first.
std::vector<vec3> sample_light(std::span<const PageView> pages, float& brightest) {
  std::size_t total = 0;
  for (const PageView& page : pages) total += page.light->pixels.size();
  // Odd, so that the samples do not fall in columns.
  const std::size_t stride = total / wanted_samples | 1U;
  std::vector<vec3> samples;
  std::size_t lit = 0;
  for (const PageView& page : pages) {
    for (std::size_t i = 0; i < page.light->pixels.size(); ++i) {
      const vec3& light = page.light->pixels[i];
      if (page.owners->pixels[i] == no_index || light == vec3(0)) continue;
      brightest = std::max({brightest, light.x, light.y, light.z});
      if (lit++ % stride == 0) samples.push_back(light);
    }
  }
  std::ranges::sort(samples, {}, [](const vec3& light) { return light.x + light.y + light.z; });
  return samples;
}

/// What comes back from storage. A block format is taken to be as good as 6 bits a channel.
vec3 round_trip(const Format& format, const vec3& light) {
  const vec4 stored = encode_light(format, light);
  if (format.encoding == Encoding::linear)
    return format.storage == Storage::rgbe ? from_rgbe(to_rgbe(stored)) : from_rgb9e5(to_rgb9e5(stored));
  const float steps = format.storage == Storage::rgba8 ? 255 : 63;
  return decode_light(format, vec4(round(vec3(stored) * steps) / steps, stored.w));
}

}  // namespace

double share_past_range(const Format& format, std::span<const PageView> pages) {
  const vec3 range(range_of(format));
  dvec2 counts(0, 1e-9);
  for (const PageView& page : pages) {
    for (std::size_t i = 0; i < page.light->pixels.size(); ++i) {
      if (page.owners->pixels[i] != no_index)
        counts += dvec2(any(greaterThan(page.light->pixels[i], range)) ? 1 : 0, 1);
    }
  }
  return counts.x / counts.y;
}

Exposure choose_exposure(const Format& format, std::span<const PageView> pages, std::optional<float> multiplier) {
  float brightest = 0;
  const std::vector<vec3> samples = sample_light(pages, brightest);
  Exposure exposure{multiplier ? 1 / *multiplier : 1, 1e-30F};
  if (samples.empty()) return exposure;
  exposure.dark += 1e-3F * dot(samples[samples.size() / 2], vec3(1));
  if (multiplier) return exposure;

  // From the least scale that clips nothing, downward. Floats lose nothing to a power of two, and are simplest at 1.
  const bool is_float = format.encoding == Encoding::linear;
  const float unclipped = std::max(brightest / range_of(format) * 1.0001F, 1e-30F);
  std::vector<float> scales;
  if (is_float && unclipped <= 1) scales.push_back(1);
  for (int step = 0; step < (is_float ? 16 : 80); ++step) {
    scales.push_back(is_float ? std::ldexp(2.F, std::ilogb(unclipped) - step)
                              : unclipped * std::exp2(static_cast<float>(-step) / 4));
  }
  std::vector<double> errors(scales.size(), 0);
  parallel_for(scales.size(), 1, [&](std::size_t i) {
    for (const vec3& light : samples)
      errors[i] += relative_error(round_trip(format, light / scales[i]) * scales[i], light, exposure.dark);
  });
  // Samples miss small bright spots, and blocks are only guessed at, so a near tie goes to the scale that clips less.
  const double enough = std::ranges::min(errors) * (traits_of(format.storage).block > 1 ? 1.2 : 1.05);
  exposure.scale = scales[std::ranges::find_if(errors, [&](double error) { return error <= enough; }) - errors.begin()];
  return exposure;
}

}  // namespace lightkiln
