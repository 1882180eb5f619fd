// A sweep is the tiles that a device traces together. It only sets the size of the work: each tile's result is the same
// in any sweep.
#pragma once

#include "transport/lanes.hpp"
#include "transport/receivers.hpp"
#include "transport/wavefront.hpp"

namespace lightkiln {

/// Indices into ReceiverGroups::groups.
using Tile = std::vector<std::uint32_t>;

/// The buffer lane_receivers for some groups.
std::vector<std::uint32_t> list_lanes(const ReceiverGroups& all, std::span<const std::uint32_t> groups);

/// A pilot round shows where the noise is and where light comes from. The samples that follow do not include it, so
/// adapting to it adds no bias.
class Sweep {
 public:
  /// What it takes of a device for each group, in bytes; the largest buffer takes those of the points.
  static constexpr std::size_t point_bytes = sizeof(shader::Point) * shader::points_per_receiver * shader::group_size;
  static constexpr std::size_t group_bytes = 2 * point_bytes;

  /// Both must outlive it.
  Sweep(const DeviceScene& device_scene, const ReceiverGroups& all)
      : device_scene_(device_scene), device_(device_scene.device()), all_(all) {}

  /// Has the tiles' points made, unless they are those that it holds.
  void load(std::vector<Tile> tiles, const PlacePoints& place_points);
  /// The result has the lanes of tile after tile.
  [[nodiscard]] Lanes trace(const TracePlan& plan, const Progress& progress);

 private:
  using Counts = std::vector<std::uint32_t>;  ///< Of samples, for each group.

  void describe_groups();
  void bind();
  [[nodiscard]] shader::Job job(const TracePlan& plan, const Round& round, std::uint32_t group) const;
  [[nodiscard]] Array<std::uint32_t> run_pilots(const TracePlan& plan, std::span<const Sampling> samplings,
                                                const Progress& progress);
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
  Array<vec2> guide_moments_;
  Array<vec2> guide_pooled_;
  Array<float> guide_density_;
  Array<float> guide_cdf_;
};

}  // namespace lightkiln
