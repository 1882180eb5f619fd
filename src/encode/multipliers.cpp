#include "encode/multipliers.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// The least share of a texel's multiplier that the next one's may be.
constexpr std::array falls{0.F, 0.75F, 0.86F, 0.92F, 0.96F, 1.F};

/// In whole 255ths.
Image<std::uint8_t> envelope(const Image<std::uint32_t>& owners, Image<float> values, float fall) {
  for (const int way : {1, -1, 1, -1}) {
    for (std::size_t k = 0; k < values.pixels.size() && fall > 0; ++k) {
      const std::size_t i = way > 0 ? k : values.pixels.size() - 1 - k;
      for (const int step : {1, values.width}) {
        const std::size_t before = i - way * step;
        if (before < values.pixels.size() && owners.pixels[before] == owners.pixels[i] && owners.pixels[i] != no_index)
          values.pixels[i] = std::max(values.pixels[i], values.pixels[before] * fall);
      }
    }
  }
  Image<std::uint8_t> codes(values.width, values.height);
  std::ranges::transform(values.pixels, codes.pixels.begin(),
                         [](float value) { return static_cast<std::uint8_t>(std::lround(value * 255)); });
  return codes;
}

/// What each chart's bilinear samples will be off by, summed.
std::unordered_map<std::uint32_t, double> estimate_errors(const MipLevel& level, const Image<float>& least,
                                                          const Image<std::uint8_t>& codes) {
  // That of a colour near the top of its 8 bits, after filtering.
  constexpr float rounding_error = 0.0018F;
  // Errors half way between two texels, as a share of those all over.
  constexpr float between = 0.67F;
  static const auto gains = [] {
    std::array<float, 511> by_sum_of_two_codes{};
    for (std::size_t i = 0; i < by_sum_of_two_codes.size(); ++i)
      by_sum_of_two_codes[i] = std::pow(static_cast<float>(i), 2.2F);
    return by_sum_of_two_codes;
  }();
  const auto light = [&](std::size_t i) { return dot(level.light.pixels[i], vec3(1)) + 1e-20F; };
  const std::vector<std::uint32_t>& owners = level.owners.pixels;
  std::unordered_map<std::uint32_t, double> errors;
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (owners[i] == no_index) continue;
    const int own = codes.pixels[i];
    float error = rounding_error * static_cast<float>(own) / (255 * least.pixels[i]);
    for (const std::size_t next : {i + 1, i + codes.width}) {
      if (next >= owners.size() || owners[next] != owners[i]) continue;
      const int other = codes.pixels[next];
      const float filtered = gains[own + other] * (light(i) / gains[2 * own] + light(next) / gains[2 * other]);
      error += between * std::abs(filtered / (light(i) + light(next)) - 1);
    }
    errors[owners[i]] += error;
  }
  return errors;
}

}  // namespace

Image<float> filterable_multipliers(const MipLevel& level, const Image<float>& least) {
  std::array<Image<std::uint8_t>, falls.size()> codes;
  std::array<std::unordered_map<std::uint32_t, double>, falls.size()> errors;
  parallel_for(falls.size(), 1, [&](std::size_t k) {
    codes[k] = envelope(level.owners, least, falls[k]);
    errors[k] = estimate_errors(level, least, codes[k]);
  });
  std::unordered_map<std::uint32_t, std::size_t> best{{no_index, 0}};
  for (const auto& entry : errors[0])
    best[entry.first] =
        std::ranges::min_element(errors, {}, [&](const auto& own) { return own.at(entry.first); }) - errors.begin();
  Image<float> multipliers = least;
  parallel_for(least.pixels.size(), 4096, [&](std::size_t i) {
    multipliers.pixels[i] = static_cast<float>(codes[best.at(level.owners.pixels[i])].pixels[i]) / 255;
  });
  return multipliers;
}

}  // namespace lightkiln
