// Receivers, and their groups: those that lie together and face one way, and so see much the same.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "backend/device.hpp"

namespace lightkiln {

/// A small piece of surface whose irradiance is wanted.
struct Receiver {
  vec3 position{0};
  vec3 normal{0, 1, 0};
  float size = 1;        ///< The distance to its neighbours, in metres.
  float importance = 1;  ///< How much of it shows, from 0 to 1.
};

/// Runs a pass that fills the buffer `points` for the receivers in so many lanes.
using PlacePoints = std::function<void(std::size_t lanes)>;

struct Receivers {
  std::vector<std::uint32_t> indices;
  std::size_t index_end = 0;  ///< All are below this.
  /// By index, from several threads at once. Only grouping needs it.
  std::function<Receiver(std::uint32_t)> describe;
  PlacePoints place_points;
};

/// A site as a point of a world in which its own origin lies at `shift`.
shader::Point moved_point(const shader::Site& site, const dvec3& shift);

/// Receivers that are one point each, with the sizes that `size_of` gives. `points` must outlive the result's grouping.
Receivers point_receivers(Device& device, std::span<const shader::Point> points,
                          const std::function<float(std::uint32_t)>& size_of);

/// Means over a group's members.
struct ReceiverGroup {
  vec3 center{0};
  float radius = 0;
  float size = 0;
  vec3 normal{0};  ///< Shorter the more they differ.
  float importance = 0;
  float fill = 0;        ///< The share of its lanes that are not spare.
  vec3 tangent_axis{0};  ///< At right angles to `normal`.
};

struct ReceiverGroups {
  /// shader::group_size for each group, with neighbours next to each other. One that has too few repeats
  /// its members, with shader::lane_is_spare.
  std::vector<std::uint32_t> members;
  std::vector<ReceiverGroup> groups;
};

ReceiverGroups group_receivers(const Receivers& receivers);

/// A group with those, near it in the list, whose rays can help to guide its own.
shader::GroupData describe_for_passes(std::span<const ReceiverGroup> groups, std::size_t group);

}  // namespace lightkiln
