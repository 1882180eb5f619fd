// The light of some tiles as it is traced, a lane after the other, and its way from there to the receivers.
#pragma once

#include "transport/received_light.hpp"
#include "transport/trace_plan.hpp"

namespace lightkiln {

/// How a plan's layers and terms lie in each lane.
struct LaneLayout {
  LaneLayout(const TracePlan& plan, const DeviceScene& device_scene)
      : light_groups(count_light_groups(plan, device_scene)),
        layers(plan.denoised && list_samplings(plan, device_scene).size() > 1 ? 2 : 1),
        terms(1 + shader::moment_count(plan.basis)) {}

  [[nodiscard]] std::uint32_t stride() const { return light_groups * layers * terms; }
  [[nodiscard]] std::uint32_t layer_of(const Sampling& sampling, std::uint32_t light_group) const {
    return light_group * layers + (sampling.kind == Sampling::paths ? layers - 1 : 0);
  }
  [[nodiscard]] shader::LanePlace place_of(const Sampling& sampling, std::uint32_t light_group) const {
    return {layer_of(sampling, light_group) * terms, stride()};
  }

  std::uint32_t light_groups;
  std::uint32_t layers;  ///< Of each light group.
  std::uint32_t terms;   ///< Of each layer.
};

struct Lanes {
  Array<std::uint32_t> receivers;
  Array<vec4> terms;
  Array<float> hidden;

  void deliver(Device& device, const ReceivedLight& light) const {
    device.bind(buffer::lane_receivers, receivers);
    device.bind(buffer::lane_terms, terms);
    device.bind(buffer::lane_hidden, hidden);
    device.bind(buffer::hidden_shares, light.hidden);
    std::vector<Term> all;
    for (const Layer& layer : light.layers) all.insert(all.end(), layer.terms.begin(), layer.terms.end());
    constexpr std::array<Buffer<vec4>, shader::terms_at_once> targets{
        buffer::delivered_0, buffer::delivered_1, buffer::delivered_2, buffer::delivered_3, buffer::delivered_4};
    const auto stride = static_cast<std::uint32_t>(all.size());
    for (std::uint32_t first = 0; first < stride; first += shader::terms_at_once) {
      const std::uint32_t count = std::min(stride - first, shader::terms_at_once);
      for (std::uint32_t k = 0; k < targets.size(); ++k) device.bind(targets[k], k < count ? all[first + k] : Term{});
      device.run(pass::deliver_terms, receivers.size * count, {{first, stride}, count});
    }
  }
};

}  // namespace lightkiln
