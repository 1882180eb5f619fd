// Shares a budget of samples out by what pilots found, on the device. shaders/include/sharing.glsl has the derivation.
#pragma once

#include "backend/device.hpp"

namespace lightkiln {

/// Works on the tiles that the buffers `groups` and tile_starts describe. Each tile has a budget of its own, and so has
/// each light group.
class SampleSharing {
 public:
  SampleSharing(Device& device, std::size_t tiles, const shader::Budget& budget, std::uint32_t light_group = 0);

  /// Takes the next way of sampling's pilot from the buffer pilot_estimates.
  void add_pilot(std::uint32_t samples);

  struct Rules {
    float mean_samples = 0;      ///< For each demand.
    float basis_noise = 0;       ///< The least relative noise of the last way of sampling.
    float importance_power = 1;  ///< How far a group's importance counts.
    std::uint32_t even_sun_samples = shader::points_per_receiver;  ///< For a lone sun, away from its shadows' edges.
    float smoothed_error = 0;                                      ///< As in shader::ShareSamples.
  };

  /// The samples of each group for each way of sampling in turn, so that the mean relative error is least. Samples that
  /// would not show are not spent.
  [[nodiscard]] Array<std::uint32_t> share(const Rules& rules);
  /// After share(), fills this light group's part of the buffer light_levels.
  void store_light_levels();

 private:
  void bind();

  Device& device_;
  std::size_t tiles_;
  shader::Budget budget_;
  std::uint32_t light_group_;
  std::uint32_t pilots_added_ = 0;
  Array<float> light_;
  Array<float> medians_;
  Array<shader::GroupPilot> pilots_;
};

}  // namespace lightkiln
