#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "backend/kernel_types.hpp"

namespace lightkiln {

/// A small piece of surface whose irradiance is wanted.
struct Receiver {
  vec3 position{0};
  vec3 normal{0, 1, 0};
  float size = 1;        ///< The distance to its neighbours, in metres.
  float importance = 1;  ///< How much of it shows, from 0 to 1.
};

using ReceiverPoints = std::span<kernel::Point, kernel::points_per_receiver>;

/// Receivers by index. Both functions are called from several threads at once.
struct ReceiverSource {
  std::size_t count = 0;
  std::function<Receiver(std::uint32_t)> describe;
  std::function<void(std::uint32_t, ReceiverPoints)> place_points;
};

/// Means over a group's members.
struct ReceiverGroup {
  vec3 center{0};
  float radius = 0;
  vec3 normal{0};  ///< Shorter the more they differ.
  float importance = 0;
  vec3 tangent_axis{0};  ///< At right angles to `normal`.
};

/// Receivers in groups of kernel::group_size that lie together and face one way, and so see much the same.
struct ReceiverGroups {
  /// Group after group, with neighbours next to each other. The last group is filled up by repeating its members.
  std::vector<std::uint32_t> members;
  std::vector<ReceiverGroup> groups;
};

ReceiverGroups group_receivers(const ReceiverSource& receivers);

/// The groups, among those near `group` in the list, whose rays can help to guide its own.
kernel::GuideSources guide_sources(std::span<const ReceiverGroup> groups, std::size_t group);

}  // namespace lightkiln
