#include "transport/sampling_rules.hpp"

#include <algorithm>
#include <cmath>

namespace lightkiln {
namespace {

/// With fewer samples than this, a pilot would cost more than it saves.
constexpr std::uint32_t min_adaptive_samples = 6;
/// A pilot takes one in so many samples. It needs two to show noise, and past 64 it learns little more.
constexpr std::uint32_t samples_per_pilot_sample = 9;
/// Where groups stop early, many need little more than their pilot, so that is smaller.
constexpr std::uint32_t samples_per_small_pilot_sample = 21;
constexpr std::uint32_t min_pilot_samples = 2;
constexpr std::uint32_t max_pilot_samples = 64;
/// One in each quarter of a texel, which shows whether a shadow's edge is near.
constexpr std::uint32_t sun_pilot_samples = 4;
/// From here on, testing a lone sun at every point is too cheap to be worth adapting.
constexpr std::uint32_t min_full_sun_samples = 128;
/// Groups that stop early take about half of their samples.
constexpr std::uint32_t min_full_sun_samples_with_stop = 2 * min_full_sun_samples;
/// A denoiser does least for narrow strips, which have few neighbours. Once it has this many samples for the rest,
/// strips show most, and so their small importance counts less.
constexpr std::uint32_t min_samples_for_strips = 64;
constexpr float importance_power_for_strips = 0.5F;
/// The relative error that the denoiser takes out of a flat surface, with these samples and in an atlas this fine.
/// At 0.3 the mean error is hardly higher, but plain walls look mottled.
constexpr float usual_smoothed_error = 0.12F;
constexpr float usual_samples = 128;
constexpr float usual_texels = 1e6F;
/// A smaller atlas has little time to save, and its shorter rounds would not fill a GPU.
constexpr std::size_t min_texels_to_stop = 1U << 18U;

}  // namespace

SamplingRules::SamplingRules(const TracePlan& plan, std::size_t receivers)
    : plan_(plan), receivers_(receivers), stops_early_(plan.denoised && receivers >= min_texels_to_stop) {}

bool SamplingRules::adapts() const {
  return plan_.samples >= min_adaptive_samples && plan_.quantity <= Quantity::gathered_light;
}

std::uint32_t SamplingRules::usual_pilot_samples() const {
  const std::uint32_t one_in = stops_early_ ? samples_per_small_pilot_sample : samples_per_pilot_sample;
  return std::clamp(plan_.samples / one_in, min_pilot_samples, max_pilot_samples);
}

std::uint32_t SamplingRules::pilot_samples(const Sampling& sampling) const {
  return sampling.is_exact ? sun_pilot_samples : usual_pilot_samples();
}

float SamplingRules::basis_noise(const Sampling& sampling) const {
  if (!sampling.scatters() || plan_.basis == shader::basis_none) return 0;
  return plan_.basis == shader::basis_probe ? 1 : 0.1F;
}

/// With fewer texels the light differs more from one to the next, and the denoiser can average fewer. With more samples
/// a cleaner result is wanted.
float SamplingRules::smoothed_error() const {
  if (!stops_early_) return 0;
  return usual_smoothed_error * std::sqrt(std::min(static_cast<float>(receivers_) / usual_texels, 1.F) *
                                          std::min(usual_samples / static_cast<float>(plan_.samples), 1.F));
}

SampleSharing::Rules SamplingRules::for_sharing(const Sampling& last) const {
  const bool tests_all_points = plan_.samples >= (stops_early_ ? min_full_sun_samples_with_stop : min_full_sun_samples);
  return {
      .mean_samples = static_cast<float>(plan_.samples - usual_pilot_samples()),
      .basis_noise = basis_noise(last),
      .importance_power = plan_.denoised && plan_.samples >= min_samples_for_strips ? importance_power_for_strips : 1,
      .even_sun_samples = tests_all_points ? shader::points_per_receiver : sun_pilot_samples,
      .smoothed_error = smoothed_error()};
}

std::vector<Counts> SamplingRules::grant(std::span<const Sampling> samplings, std::span<const Asks> asks) const {
  // Together the lamps of several light groups still get more samples than they would as one.
  const double lamp_divisor = std::sqrt(std::ranges::count(samplings, Sampling::lamps, &Sampling::kind));
  std::vector<Counts> counts;
  for (std::size_t i = 0; i < samplings.size(); ++i) {
    for (std::size_t group = 0; std::uint32_t & count : counts.emplace_back(asks[i][0].size())) {
      std::uint32_t sum = 0;
      std::uint32_t most = 0;
      for (const std::span<const std::uint32_t> ask : asks[i]) {
        sum += ask[group];
        most = std::max(most, ask[group]);
      }
      ++group;
      // The mean keeps to one budget, but light groups that are dark here must not starve one that is not.
      count = std::max(sum / samplings[i].light_groups, std::min(most, plan_.samples));
      if (samplings[i].kind == Sampling::lamps) count = static_cast<std::uint32_t>(std::ceil(count / lamp_divisor));
    }
  }
  return counts;
}

}  // namespace lightkiln
