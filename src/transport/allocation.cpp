#include "transport/allocation.hpp"

#include <algorithm>
#include <cmath>

namespace lightkiln {
namespace {

/// Samples grow as this power of the noise: a little below 1, since stratified error falls faster than n^-0.5.
constexpr float exponent = 0.75F;
/// The noise of a rare bright sample says little, and must not take the budget.
constexpr float max_noise = 4;
/// A group is done when it is as clean as the nominal samples would leave one with this noise.
constexpr float negligible_noise = 0.04F;
constexpr float least_share = 1.F / 14;
constexpr float most_share = 6;
/// Fewer tell too little of their own noise, and the denoiser would blur away what is really detail.
constexpr float few_samples = 4;

}  // namespace

std::vector<std::uint32_t> allocate_samples(std::span<const Demand> demands, float mean_samples,
                                            std::uint32_t nominal_samples) {
  const auto nominal = static_cast<float>(nominal_samples);
  const float least = std::max({nominal * least_share, std::min(nominal / 4, few_samples), 1.F});
  std::vector<float> weights;
  std::vector<float> limits;
  for (const Demand& demand : demands) {
    const float noise = std::min(demand.relative_noise, max_noise);
    weights.push_back(std::pow(noise, exponent) * demand.importance);
    limits.push_back(std::clamp(nominal * std::pow(noise / negligible_noise, 2.F), least, nominal * most_share));
  }
  const auto samples_at = [&](std::size_t i, float scale) { return std::clamp(weights[i] * scale, least, limits[i]); };

  float low = nominal * 1e-3F;
  float high = nominal * 1e3F;
  for (int step = 0; step < 16; ++step) {
    const float middle = std::sqrt(low * high);
    double total = 0;
    for (std::size_t i = 0; i < demands.size(); ++i) total += samples_at(i, middle);
    (total > mean_samples * static_cast<double>(demands.size()) ? high : low) = middle;
  }
  std::vector<std::uint32_t> samples;
  for (std::size_t i = 0; i < demands.size(); ++i)
    samples.push_back(static_cast<std::uint32_t>(std::lround(samples_at(i, low))));
  return samples;
}

}  // namespace lightkiln
