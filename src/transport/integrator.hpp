#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "transport/receivers.hpp"
#include "transport/stage.hpp"

namespace lightkiln {

/// Irradiance / pi, and the variance of its luminance.
struct Layer {
  vec3 light{0};
  float variance = 0;
};

/// A receiver's light is the sum of two layers, kept apart because their noise and their detail differ.
struct ReceivedLight {
  Layer sampled;     ///< From light sampling: the sharp shadows.
  Layer gathered;    ///< From scattered rays: bounces, and broad sources.
  float hidden = 0;  ///< The share of its view that is the backs of faces.

  [[nodiscard]] vec3 total() const { return sampled.light + gathered.light; }
};

struct TracePlan {
  std::uint32_t samples = 1;  ///< For the average receiver.
  int bounces = 0;
  std::uint32_t seed = 0;
  bool sample_lights = true;
  bool stationary_lights = false;  ///< Whether their direct light counts; their bounces always do.
  bool gather = true;
  std::vector<std::uint32_t> cache_levels;  ///< As in Round.
};

/// Called with the fraction that is done. It may throw to cancel.
using Progress = std::function<void(double)>;

/// Estimates receivers' light, a tile of groups at a time. A pilot round shows where the noise is and where light comes
/// from, and is then thrown away, so adapting to it adds no bias.
class Integrator {
 public:
  Integrator(const Stage& stage, ReceiverSource receivers);

  [[nodiscard]] std::vector<ReceivedLight> trace(const TracePlan& plan, const Progress& progress);

 private:
  void load_tile(std::size_t tile, const std::vector<std::uint32_t>& groups);

  const Stage& stage_;
  ReceiverSource receivers_;
  ReceiverGroups groups_;
  std::size_t loaded_tile_ = no_index;
};

}  // namespace lightkiln
