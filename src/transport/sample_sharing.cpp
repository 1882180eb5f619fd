#include "transport/sample_sharing.hpp"

namespace lightkiln {

SampleSharing::SampleSharing(Device& device, std::size_t tiles, const shader::Budget& budget, std::uint32_t light_group)
    : device_(device),
      tiles_(tiles),
      budget_(budget),
      light_group_(light_group),
      light_(device.allocate(buffer::group_light, budget.groups)),
      medians_(device.allocate(buffer::median_light, tiles)),
      pilots_(device.allocate(buffer::group_pilots, std::size_t{budget.groups} * budget.samplings)) {}

void SampleSharing::bind() {
  device_.bind(buffer::group_light, light_);
  device_.bind(buffer::median_light, medians_);
  device_.bind(buffer::group_pilots, pilots_);
}

void SampleSharing::add_pilot(std::uint32_t samples) {
  bind();
  device_.run(pass::sum_pilot, budget_.groups,
              {light_group_ * budget_.groups * shader::group_size, pilots_added_++ * budget_.groups, samples});
}

Array<std::uint32_t> SampleSharing::share(const Rules& rules) {
  bind();
  device_.run(pass::find_median_light, budget_.groups);
  const Array<shader::Demand> demands = device_.allocate(buffer::demands, pilots_.size);
  device_.run(pass::weigh_demands, demands.size, {budget_, rules.basis_noise, rules.importance_power});
  const Array<float> means = device_.allocate(buffer::tried_means, tiles_ * shader::tried_scales);
  device_.run(pass::try_scales, means.size, budget_);
  Array<std::uint32_t> samples = device_.allocate(buffer::group_samples, demands.size);
  device_.run(pass::share_samples, samples.size,
              {budget_, rules.mean_samples, rules.even_sun_samples, rules.smoothed_error});
  return samples;
}

void SampleSharing::store_light_levels() {
  bind();
  device_.run(pass::store_light_levels, budget_.groups, {light_group_ * budget_.groups});
}

}  // namespace lightkiln
