// What a trace gives its receivers. It stays on the device.
#pragma once

#include <span>
#include <vector>

#include "backend/device.hpp"

namespace lightkiln {

/// An entry for each receiver, by its index.
using Term = Array<vec4>;

struct Layer {
  /// The first is the quantity, with the variance of its luminance in w. The others are the moments of the basis.
  std::vector<Term> terms;
  bool is_noisy = true;
};

struct ReceivedLight {
  /// Those of one light group after another, which sum to its light. For a denoiser, sampled and gathered light have
  /// one each, since their noise and their detail differ. Otherwise there is one.
  std::vector<Layer> layers;
  Array<float> hidden;      ///< The share of a receiver's view that is the backs of faces.
  bool is_complete = true;  ///< False if some tiles were left dark.
  std::uint32_t light_groups = 1;

  [[nodiscard]] std::span<const Layer> layers_of(std::uint32_t light_group) const {
    const std::size_t count = layers.size() / light_groups;
    return std::span(layers).subspan(light_group * count, count);
  }
};

/// Adds `factor` times `source` to `target`, and keeps the sum at `least` or above.
inline void add_term(Device& device, const Term& source, const Term& target, float factor = 1,
                     float least = -shader::unlimited) {
  device.bind(buffer::source_term, source);
  device.bind(buffer::target_term, target);
  device.run(pass::add_term, target.size, {factor, least});
}

}  // namespace lightkiln
