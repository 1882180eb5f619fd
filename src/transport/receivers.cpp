#include "transport/receivers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using kernel::group_size;

/// A receiver as a point in a space where distance means a different view: position in receivers' sizes, then normal
/// and importance.
struct Key {
  std::array<float, 7> place;
  std::uint32_t receiver;
};

/// A right angle between normals counts as much as this many receivers' distance.
constexpr float normal_weight = 64;
constexpr float importance_weight = 32;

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
    const auto is_below = [&](const Key& key) { return coordinate(key) < extent.middle; };
    const std::size_t below = std::partition(keys.begin(), keys.end(), is_below) - keys.begin();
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

float typical_size(const ReceiverSource& receivers) {
  std::vector<float> sizes;
  for (std::size_t i = 0; i < receivers.count; i += receivers.count / 1024 + 1) {
    sizes.push_back(receivers.describe(static_cast<std::uint32_t>(i)).size);
  }
  std::ranges::sort(sizes);
  return sizes.empty() ? 1 : sizes[sizes.size() / 2];
}

ReceiverGroup describe_group(const ReceiverSource& receivers, std::span<const std::uint32_t> members) {
  std::array<vec3, group_size> positions{};
  ReceiverGroup group;
  for (std::size_t lane = 0; lane < group_size; ++lane) {
    const Receiver receiver = receivers.describe(members[lane]);
    positions[lane] = receiver.position;
    group.center += receiver.position / float{group_size};
    group.normal += receiver.normal / float{group_size};
    group.importance += receiver.importance / group_size;
  }
  for (const vec3& position : positions) group.radius += distance(position, group.center) / group_size;
  // Any fixed axis that no common wall faces will do; this one turns with the normal gradually but for two poles.
  const vec3 pole(0.48F, 0.6F, 0.64F);
  const vec3 axis = cross(pole, group.normal);
  group.tangent_axis = length(axis) > 1e-3F ? normalize(axis) : kernel::any_tangent(pole);
  return group;
}

}  // namespace

ReceiverGroups group_receivers(const ReceiverSource& receivers) {
  const float size = typical_size(receivers);
  std::vector<Key> keys(receivers.count);
  parallel_for(keys.size(), 1024, [&](std::size_t i) {
    const Receiver receiver = receivers.describe(static_cast<std::uint32_t>(i));
    const vec3 p = receiver.position / size;
    const vec3 n = receiver.normal * normal_weight;
    keys[i] = {{p.x, p.y, p.z, n.x, n.y, n.z, receiver.importance * importance_weight}, static_cast<std::uint32_t>(i)};
  });
  arrange(keys);

  ReceiverGroups result;
  result.groups.resize((keys.size() + group_size - 1) / group_size);
  result.members.resize(result.groups.size() * group_size);
  parallel_for(result.groups.size(), 16, [&](std::size_t group) {
    const std::size_t first = group * group_size;
    const std::size_t count = std::min<std::size_t>(group_size, keys.size() - first);
    for (std::size_t lane = 0; lane < group_size; ++lane)
      result.members[first + lane] = keys[first + lane % count].receiver;
    result.groups[group] = describe_group(receivers, std::span(result.members).subspan(first, group_size));
  });
  return result;
}

kernel::GuideSources guide_sources(std::span<const ReceiverGroup> groups, std::size_t group) {
  // The most that another group's rays count, where the group's own count 1.
  constexpr float max_trust = 0.5F;
  constexpr float max_guided_share = 0.9F;
  constexpr std::size_t window = 24;
  const ReceiverGroup& own = groups[group];
  std::vector<std::pair<float, std::uint32_t>> others;
  for (std::size_t i = group - std::min(group, window); i < std::min(group + window, groups.size()); ++i) {
    const ReceiverGroup& other = groups[i];
    const vec3 offset = (other.center - own.center) / std::max(own.radius + other.radius, 1e-20F);
    // Distance along the surface shifts the view a little; leaving its plane, or turning, changes it.
    const float unlike = 0.2F * dot(offset, offset) + 16 * kernel::square(dot(offset, own.normal)) +
                         16 * (2 - dot(own.normal, other.normal) - dot(own.tangent_axis, other.tangent_axis));
    if (i != group) others.emplace_back(unlike, static_cast<std::uint32_t>(i));
  }
  std::ranges::sort(others);
  kernel::GuideSources sources{};
  // Receivers that face different ways see different things, and one guide would only add to their noise.
  sources.guided_share = max_guided_share * std::min(dot(own.normal, own.normal), 1.F);
  for (int k = 0; k < 4 && k < std::ssize(others); ++k) {
    sources.groups[k] = others[k].second;
    sources.weights[k] = max_trust * std::exp(-others[k].first);
  }
  return sources;
}

}  // namespace lightkiln
