#include "transport/repeats.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>

namespace lightkiln {
namespace {

/// An instance takes the memory of about two flattened triangles, and the time of several to enter.
constexpr std::size_t min_prototype_triangles = 8;
/// Each prototype has a BVH of its own, with a fixed cost.
constexpr std::size_t min_saved_by_prototype = 1U << 10U;
/// Any instance at all slows every ray, which a scene should not pay to save less than about 40 MB.
constexpr std::size_t min_saved_by_scene = 1U << 17U;

/// Tracers invert a transform in floats, so its determinant must stay well within their range.
constexpr double max_scale = 1e6;
/// Of skew(). The slack grows with it.
constexpr double max_skew = 64;
/// What a tracer's few products and sums lose of a coordinate, along each of a prototype's axes.
constexpr double rounding_per_axis = 2e-7;

/// By how much a trip to an object's space and back multiplies rounding. It is 3 for any rotation of scaled axes.
double skew(const glm::dmat3& linear) {
  const glm::dmat3 rows = transpose(inverse(linear));
  return length(linear[0]) * length(rows[0]) + length(linear[1]) * length(rows[1]) +
         length(linear[2]) * length(rows[2]);
}

bool inverts_well(const glm::dmat3& linear) {
  const dvec3 scales(length(linear[0]), length(linear[1]), length(linear[2]));
  return all(lessThan(scales, dvec3(max_scale))) && all(greaterThan(scales, dvec3(1 / max_scale))) &&
         skew(linear) < max_skew;
}

/// All that the world's triangles keep of an instance, but for its transform.
auto part_of(const Instance& instance) {
  return std::tuple(instance.mesh, instance.back, instance.single_sided, instance.cast_shadows,
                    instance.contribute_bounces, instance.holds_lamp);
}
using Part = decltype(part_of({}));

/// Meshes under one transform stay together, since a face's twin or second side may be in another of them.
std::map<std::vector<Part>, Repeat> group_alike(const Scene& scene, std::vector<std::uint32_t> instances) {
  const auto place = [&](std::uint32_t i) {
    return std::bit_cast<std::array<double, 16>>(scene.instances[i].to_world);
  };
  std::ranges::sort(instances, {},
                    [&](std::uint32_t i) { return std::tuple(place(i), part_of(scene.instances[i]), i); });
  std::map<std::vector<Part>, Repeat> groups;
  for (auto begin = instances.begin(), end = begin; begin != instances.end(); begin = end) {
    std::vector<Part> parts;
    for (; end != instances.end() && place(*end) == place(*begin); ++end)
      parts.push_back(part_of(scene.instances[*end]));
    Repeat& repeat = groups[parts];
    repeat.parts = parts.size();
    repeat.instances.insert(repeat.instances.end(), begin, end);
  }
  return groups;
}

}  // namespace

std::vector<Repeat> find_repeats(const Scene& scene, std::span<const std::uint32_t> candidates) {
  std::vector<std::uint32_t> uses(scene.meshes.size(), 0);
  for (const std::uint32_t i : candidates) ++uses[scene.instances[i].mesh];
  std::vector<std::uint32_t> repeated;
  std::ranges::copy_if(candidates, std::back_inserter(repeated), [&](std::uint32_t i) {
    return uses[scene.instances[i].mesh] > 1 && inverts_well(scene.instances[i].to_world);
  });

  std::vector<Repeat> repeats;
  std::size_t all_saved = 0;
  for (auto& [parts, repeat] : group_alike(scene, std::move(repeated))) {
    std::size_t triangles = 0;
    for (const std::uint32_t i : std::span(repeat.instances).first(repeat.parts))
      triangles += scene.instances[i].is_second_side() ? 0 : scene.meshes[scene.instances[i].mesh].triangles.size();
    const std::size_t saved = triangles * (repeat.copies() - 1);
    if (triangles < min_prototype_triangles || saved < min_saved_by_prototype) continue;
    all_saved += saved;
    repeats.push_back(std::move(repeat));
  }
  if (all_saved < min_saved_by_scene) repeats.clear();
  return repeats;
}

// A tracer takes a ray's origin p to the prototype's space as L p - L t, where L inverts the linear part M, and t is
// the translation. Coordinate k errs by a few ulps of |row k of L| |p|, and its triangle test by a few of the
// prototype's size. Each counts in the world by the length of column k of M.
shader::InstanceData instance_data(const dmat4& to_world, const dvec3& half_size) {
  const glm::dmat3 linear(to_world);
  const dvec3 scales(length(linear[0]), length(linear[1]), length(linear[2]));
  const double farthest = length(dvec3(to_world[3])) + dot(scales, half_size);
  const double size = std::max({half_size.x, half_size.y, half_size.z});
  const double slack = rounding_per_axis * (skew(linear) * farthest + (scales.x + scales.y + scales.z) * size);
  const dmat4 rows = transpose(to_world);
  return {.to_world = {rows[0], rows[1], rows[2]},
          .mirrored = determinant(linear) < 0 ? 1U : 0U,
          .slack = static_cast<float>(slack)};
}

}  // namespace lightkiln
