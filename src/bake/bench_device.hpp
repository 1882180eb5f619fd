// Bakes the built-in scene on a device, to learn whether it is right and how fast it is.
#pragma once

#include "bake/light_scene.hpp"

namespace lightkiln {

/// Mean absolute differences from the CPU's light, as shares of it.
struct LightDifference {
  double lightmap = 0;
  double volume = 0;
};

struct BenchResult {
  LightDifference difference;
  /// Whether neither is much more than between two seeds. Rounding alone gives each device noise of its own.
  bool is_right = false;
  std::uint64_t texels = 0;
  int samples = 0;
  double seconds = 0;  ///< Of the timed bake, from unwrapping to the finished pages and bricks.
  DeviceUsage usage;   ///< In that bake.
};

class DeviceBench {
 public:
  /// Bakes the result to check against, on the CPU.
  DeviceBench();

  /// Checks a small bake, then makes it larger until it takes about `seconds`.
  [[nodiscard]] BenchResult run(Device& device, double seconds) const;

  /// The difference between two seeds on the CPU.
  [[nodiscard]] const LightDifference& noise() const { return noise_; }

 private:
  Scene scene_;
  LitScene on_cpu_;
  LightDifference noise_;
};

}  // namespace lightkiln
