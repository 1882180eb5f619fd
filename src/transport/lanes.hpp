// The light of some tiles as it is traced, a lane after the other, and its way from there to the receivers.
#pragma once

#include "transport/received_light.hpp"
#include "transport/trace_plan.hpp"

namespace lightkiln {

/// How a plan's layers and terms lie in each lane.
struct LaneLayout {
  LaneLayout(const TracePlan& plan, std::span<const Sampling> samplings)
      : layers(plan.denoised && samplings.size() > 1 ? 2 : 1), terms(1 + kernel::moment_count(plan.basis)) {}

  [[nodiscard]] std::uint32_t stride() const { return layers * terms; }
  [[nodiscard]] kernel::LanePlace place_of(Sampling sampling) const {
    return {sampling == Sampling::paths ? (layers - 1) * terms : 0, stride()};
  }

  std::uint32_t layers;
  std::uint32_t terms;  ///< Of each layer.
};

struct Lanes {
  Array<std::uint32_t> receivers;
  Array<vec4> terms;
  Array<float> hidden;

  void deliver(Device& device, const ReceivedLight& light) const {
    device.bind(buffer::lane_receivers, receivers);
    device.bind(buffer::lane_terms, terms);
    device.bind(buffer::lane_hidden, hidden);
    kernel::LanePlace place{0, static_cast<std::uint32_t>(terms.size / receivers.size)};
    for (const Layer& layer : light.layers) {
      for (const Term& term : layer.terms) {
        device.bind(buffer::target_term, term);
        device.run(pass::deliver_term, receivers.size, place);
        ++place.first;
      }
    }
    device.bind(buffer::hidden_shares, light.hidden);
    device.run(pass::deliver_hidden, receivers.size);
  }
};

}  // namespace lightkiln
