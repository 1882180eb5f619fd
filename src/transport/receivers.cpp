#include "transport/receivers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using kernel::group_size;

/// A receiver as a point in a space where distance means a different view: position, then normal and importance,
/// both scaled by its size.
struct Key {
  std::array<float, 7> place;
  std::uint32_t receiver;
};

/// A right angle between normals counts as much as this many receivers' distance.
constexpr float normal_weight = 24;
constexpr float importance_weight = 12;

struct Extent {
  int axis = 0;
  float middle = 0;
};

Extent widest_extent(std::span<const Key> keys) {
  std::array<float, 7> low = keys[0].place;
  std::array<float, 7> high = low;
  // A few hundred keys tell the shape of a set well enough.
  for (std::size_t i = 0, stride = keys.size() / 256 + 1; i < keys.size(); i += stride) {
    for (int axis = 0; axis < 7; ++axis) {
      low[axis] = std::min(low[axis], keys[i].place[axis]);
      high[axis] = std::max(high[axis], keys[i].place[axis]);
    }
  }
  int widest = 0;
  for (int axis = 1; axis < 7; ++axis) {
    if (high[axis] - low[axis] > high[widest] - low[widest]) widest = axis;
  }
  return {widest, (low[widest] + high[widest]) / 2};
}

/// Splits at the middle of the widest axis, moved to a whole number of groups; within a group, into halves.
void arrange(std::span<Key> keys) {
  if (keys.size() <= 4) return;
  const Extent extent = widest_extent(keys);
  const auto coordinate = [axis = extent.axis](const Key& key) { return key.place[axis]; };
  std::size_t count = keys.size() / 2;
  std::span<Key> undecided = keys;
  if (keys.size() > group_size) {
    const std::size_t below = std::ranges::partition(
                                  keys, [&](float x) { return x < extent.middle; }, coordinate)
                                  .begin() -
                              keys.begin();
    const std::size_t groups = (keys.size() + group_size - 1) / group_size;
    // Keeping a 64th on each side bounds the depth.
    const std::size_t least = std::max<std::size_t>(groups / 64, 1);
    count = std::clamp((below + group_size / 2) / group_size, least, groups - least) * group_size;
    undecided = count < below ? keys.first(below) : keys.subspan(below);
  }
  std::ranges::nth_element(undecided, undecided.begin() + (keys.data() + count - undecided.data()), {}, coordinate);
  const auto first = [&] { arrange(keys.first(count)); };
  const auto second = [&] { arrange(keys.subspan(count)); };
  if (keys.size() > 8192) return parallel_invoke(first, second);
  first();
  second();
}

}  // namespace

ReceiverGroups group_receivers(const ReceiverSource& receivers) {
  std::vector<Key> keys(receivers.count);
  parallel_for(keys.size(), 1024, [&](std::size_t i) {
    const Receiver receiver = receivers.describe(static_cast<std::uint32_t>(i));
    // Sizes go in steps, lest a chart's slight stretch part receivers that belong together.
    const float size = std::exp2(std::round(std::log2(receiver.size) * 0.5F) * 2);
    const vec3 p = receiver.position;
    const vec3 n = receiver.normal * (normal_weight * size);
    keys[i] = {{p.x, p.y, p.z, n.x, n.y, n.z, receiver.importance * importance_weight * size},
               static_cast<std::uint32_t>(i)};
  });
  arrange(keys);

  ReceiverGroups result;
  result.groups.resize((keys.size() + group_size - 1) / group_size);
  result.members.resize(result.groups.size() * group_size);
  parallel_for(result.groups.size(), 16, [&](std::size_t group) {
    const std::size_t first = group * group_size;
    const std::size_t size = std::min<std::size_t>(group_size, keys.size() - first);
    vec3 normal(0);
    float importance = 0;
    for (std::size_t lane = 0; lane < group_size; ++lane) {
      result.members[first + lane] = keys[first + lane % size].receiver;
      const Receiver receiver = receivers.describe(result.members[first + lane]);
      normal += receiver.normal;
      importance += receiver.importance;
    }
    result.groups[group] = {kernel::any_tangent(length(normal) > 0 ? normalize(normal) : vec3(0, 1, 0)),
                            importance / group_size};
  });
  return result;
}

}  // namespace lightkiln
