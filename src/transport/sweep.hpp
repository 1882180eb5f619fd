// A sweep is the tiles that a device traces together. It only sets the size of the work: each tile's result is the same
// in any sweep.
#pragma once

#include "transport/lanes.hpp"
#include "transport/receivers.hpp"
#include "transport/sampling_rules.hpp"
#include "transport/wavefront.hpp"

namespace lightkiln {

/// Indices into ReceiverGroups::groups.
using Tile = std::vector<std::uint32_t>;

/// The buffer lane_receivers for some groups.
std::vector<std::uint32_t> list_lanes(const ReceiverGroups& all, std::span<const std::uint32_t> groups);

/// A pilot round shows where the noise is and where light comes from. Adapting to it adds bias only where
/// paths end in a cache and keep no moments: there it counts towards the light too.
class Sweep {
 public:
  /// For each group. Only its terms can take more of a device.
  static constexpr std::size_t point_bytes = sizeof(shader::Point) * shader::points_per_receiver * shader::group_size;

  /// Both must outlive it.
  Sweep(const DeviceScene& device_scene, const ReceiverGroups& all)
      : device_scene_(device_scene), device_(device_scene.device()), all_(all) {}

  /// Has the tiles' points made, unless they are those that it holds.
  void load(std::vector<Tile> tiles, const PlacePoints& place_points);
  /// The result has the lanes of tile after tile.
  [[nodiscard]] Lanes trace(const TracePlan& plan, const Progress& progress);

 private:
  void describe_groups();
  void bind(std::uint32_t light_groups);
  [[nodiscard]] shader::Job job(const TracePlan& plan, const Round& round, std::uint32_t group) const;
  void update_guides(const Array<shader::Job>& learners, std::uint32_t light_groups);
  Array<shader::Job> run_pilot(const TracePlan& plan, const Sampling& sampling, std::uint32_t samples,
                               const Progress& progress);
  /// For each sampling. Every light group shares out a budget of its own.
  [[nodiscard]] std::vector<Counts> share_by_pilots(const TracePlan& plan, const SamplingRules& rules,
                                                    std::span<const Sampling> samplings, const Progress& progress);
  [[nodiscard]] Counts share_by_importance(const TracePlan& plan) const;
  void run_rounds(const TracePlan& plan, Round round, const Counts& samples, const Progress& progress);

  const DeviceScene& device_scene_;
  Device& device_;
  const ReceiverGroups& all_;
  std::vector<Tile> tiles_;
  std::vector<std::uint32_t> groups_;  ///< Those of all tiles.

  Array<std::uint32_t> receivers_;
  Array<shader::GroupData> group_data_;
  Array<std::uint32_t> tile_starts_;
  Array<shader::Point> points_;
  Array<shader::Estimate> pilot_;
  Array<float> light_levels_;
  Array<vec2> guide_moments_;
  Array<vec2> guide_pooled_;
  Array<float> guide_density_;
  Array<float> guide_cdf_;
};

}  // namespace lightkiln
