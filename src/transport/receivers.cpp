#include "transport/receivers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "transport/group_split.hpp"

namespace lightkiln {
namespace {

using shader::group_size;

/// A right angle between normals counts as much as this many receivers' distance.
constexpr float normal_weight = 64;
constexpr float importance_weight = 32;

float typical_size(const Receivers& receivers) {
  std::vector<float> sizes;
  for (std::size_t i = 0; i < receivers.indices.size(); i += receivers.indices.size() / 1024 + 1)
    sizes.push_back(receivers.describe(receivers.indices[i]).size);
  std::ranges::sort(sizes);
  return sizes.empty() ? 1 : sizes[sizes.size() / 2];
}

ReceiverGroup describe_group(const Receivers& receivers, std::span<const std::uint32_t> members) {
  std::array<vec3, group_size> positions{};
  ReceiverGroup group;
  for (std::size_t lane = 0; lane < group_size; ++lane) {
    const Receiver receiver = receivers.describe(members[lane] & ~shader::lane_is_spare);
    positions[lane] = receiver.position;
    group.center += receiver.position / float{group_size};
    group.normal += receiver.normal / float{group_size};
    group.size += receiver.size / group_size;
    group.importance += receiver.importance / group_size;
    if (members[lane] < shader::lane_is_spare) group.fill += 1.F / group_size;
  }
  for (const vec3& position : positions) group.radius += distance(position, group.center) / group_size;
  // Any fixed axis that no common wall faces will do; this one turns with the normal gradually but for two poles.
  const vec3 pole(0.48F, 0.6F, 0.64F);
  const vec3 axis = cross(pole, group.normal);
  group.tangent_axis = length(axis) > 1e-3F ? normalize(axis) : shader::any_tangent(pole);
  return group;
}

}  // namespace

shader::Point moved_point(const shader::Site& site, const dvec3& shift) {
  const vec3 moved = dvec3(site.origin) + shift;
  // It rounds once more, and must stay clear of its face.
  return {moved + site.face_normal * (4e-7F * dot(abs(site.face_normal), abs(moved) + abs(site.origin))),
          shader::pack_normal(site.normal), site.face_normal * site.lift, shader::pack_normal(site.face_normal)};
}

Receivers point_receivers(Device& device, std::span<const shader::Point> points,
                          const std::function<float(std::uint32_t)>& size_of) {
  Receivers receivers{std::vector<std::uint32_t>(points.size()), points.size()};
  std::iota(receivers.indices.begin(), receivers.indices.end(), 0);
  receivers.describe = [=](std::uint32_t i) {
    return Receiver{points[i].origin, shader::unpack_normal(points[i].normal), size_of(i)};
  };
  receivers.place_points = [&device, held = device.upload(buffer::lone_points, points)](std::size_t lanes) {
    device.bind(buffer::lone_points, held);
    device.run(pass::repeat_points, lanes * shader::points_per_receiver);
  };
  return receivers;
}

ReceiverGroups group_receivers(const Receivers& receivers) {
  const float size = typical_size(receivers);
  std::vector<Outlook> outlooks(receivers.indices.size());
  parallel_for(outlooks.size(), 1024, [&](std::size_t i) {
    const Receiver receiver = receivers.describe(receivers.indices[i]);
    const vec3 p = receiver.position / size;
    const vec3 n = receiver.normal * normal_weight;
    outlooks[i] = {{p.x, p.y, p.z, n.x, n.y, n.z, receiver.importance * importance_weight}, receivers.indices[i]};
  });
  const std::vector<std::span<const Outlook>> runs = split_into_groups(outlooks);

  ReceiverGroups result;
  result.groups.resize(runs.size());
  result.members.resize(result.groups.size() * group_size);
  parallel_for(result.groups.size(), 16, [&](std::size_t group) {
    const std::size_t first = group * group_size;
    const std::size_t count = runs[group].size();
    for (std::size_t lane = 0; lane < group_size; ++lane)
      result.members[first + lane] = runs[group][lane % count].receiver | (lane < count ? 0 : shader::lane_is_spare);
    result.groups[group] = describe_group(receivers, std::span(result.members).subspan(first, group_size));
  });
  return result;
}

shader::GroupData describe_for_passes(std::span<const ReceiverGroup> groups, std::size_t group) {
  // The most that another group's rays count, where the group's own count 1.
  constexpr float max_trust = 0.5F;
  // The rest stay unguided, which bounds a sample's weight by 10.
  constexpr float max_guided_share = 0.9F;
  // Distance along the surface shifts the view a little; leaving its plane, or turning, changes it.
  constexpr float shift_cost = 0.2F;
  constexpr float change_cost = 16;
  // Of 8 x 8 receivers, in their sizes.
  constexpr float square_radius = 3.06F;
  // Normals that stray by 17 degrees halve what the denoiser can average.
  constexpr float flatness_power = 8;
  constexpr std::size_t window = 24;
  const ReceiverGroup& own = groups[group];
  std::array<std::pair<float, std::uint32_t>, 4> nearest;
  nearest.fill({shader::unlimited, group});
  for (std::size_t i = group - std::min(group, window); i < std::min(group + window, groups.size()); ++i) {
    const ReceiverGroup& other = groups[i];
    const vec3 offset = (other.center - own.center) / std::max(own.radius + other.radius, 1e-20F);
    const float turn = 2 - dot(own.normal, other.normal) - dot(own.tangent_axis, other.tangent_axis);
    const float unlike =
        shift_cost * dot(offset, offset) + change_cost * (shader::square(dot(offset, own.normal)) + turn);
    if (i == group || !(unlike < nearest.back().first)) continue;
    nearest.back() = {unlike, i};
    std::ranges::sort(nearest);
  }
  shader::GroupData data{.tangent_axis = own.tangent_axis, .importance = own.importance};
  // Receivers that face different ways see different things, and one guide would only add to their noise.
  data.guided_share = max_guided_share * std::min(dot(own.normal, own.normal), 1.F);
  data.compactness = std::min(square_radius * std::sqrt(own.fill) * own.size / std::max(own.radius, 1e-20F), 1.F) *
                     std::pow(std::min(dot(own.normal, own.normal), 1.F), flatness_power);
  for (int k = 0; k < 4; ++k) {
    data.guide_sources[k] = nearest[k].second;
    data.source_trust[k] = max_trust * std::exp(-nearest[k].first);
  }
  return data;
}

}  // namespace lightkiln
