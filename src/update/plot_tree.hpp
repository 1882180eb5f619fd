// Plots in an order in which each half of each half lies together and faces one way.
#pragma once

#include "update/plot_shapes.hpp"

namespace lightkiln {

/// A change of light as a share of the light before it, for each colour; and in w, a change of the share that is open.
using Drift = vec4;

inline float size_of(const Drift& drift) {
  return std::max(shader::max_component(abs(vec3(drift))), std::abs(drift.w));
}

struct NoisyDrift {
  Drift mean{0};
  float variance = 0;
  bool is_sharp = false;  ///< Whether a shadow's edge or a changed surface touches it.
};

class PlotTree {
 public:
  /// Of the plots that have any area. `shapes` must outlive it.
  PlotTree(const PlotShapes& shapes, std::size_t plots);

  /// Gives each plot the mean of the fewest round it whose noise is below `noise`, or small beside their drift.
  [[nodiscard]] std::vector<Drift> pool(std::span<const NoisyDrift> measured, float noise) const;

  /// The plots that are not marked, but lie within a plot's side of one of another chart that is, and face its way. A
  /// seam may join the two.
  [[nodiscard]] std::vector<std::uint32_t> find_near(const PlotIndex& index,
                                                     const std::vector<std::uint8_t>& marks) const;

 private:
  const PlotShapes& shapes_;
  std::vector<std::uint32_t> order_;
};

}  // namespace lightkiln
