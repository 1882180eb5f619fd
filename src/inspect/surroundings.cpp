#include "inspect/surroundings.hpp"

#include <bit>
#include <map>

namespace lightkiln {
namespace {

std::map<std::uint32_t, std::size_t> count_instances(const std::vector<RayHit>& hits) {
  std::map<std::uint32_t, std::size_t> counts;
  for (const RayHit& hit : hits) {
    if (!hit.escaped()) ++counts[hit.point.instance];
  }
  return counts;
}

}  // namespace

Surroundings::Surroundings(const RayCaster& caster, const vec3& point, std::uint32_t lines, Stop stop) {
  // Turned differently at each point, so that neighbours find different openings.
  const uvec3 bits = std::bit_cast<uvec3>(point);
  const vec3 pole = random_direction(shader::hash(shader::hash(bits.x, bits.y), bits.z));
  for (std::uint32_t k = 0; k < lines; ++k) {
    const vec3 direction = shader::from_frame(shader::spiral_direction(k, 2 * lines), shader::any_tangent(pole), pole);
    hits.push_back(caster.cast(point, direction, stop));
    hits.push_back(caster.cast(point, -direction, stop));
  }
}

float Surroundings::width() const {
  std::vector<float> chords;
  for (std::size_t k = 0; k < hits.size(); k += 2) chords.push_back(hits[k].distance + hits[k + 1].distance);
  const auto narrow = chords.begin() + std::ssize(chords) / 5;
  std::ranges::nth_element(chords, narrow);
  return *narrow;
}

float Surroundings::extent() const {
  Bounds<vec3> bounds;
  for (const RayHit& hit : hits) {
    if (!hit.escaped()) bounds.grow(hit.point.position);
  }
  return bounds.empty() ? 0 : length(bounds.size());
}

std::size_t Surroundings::instance_count() const { return count_instances(hits).size(); }

float least_room_width(const Surfaces& surfaces) { return std::min(0.6F, 0.1F * surfaces.size()); }

std::uint32_t most_met(const std::vector<RayHit>& hits) {
  const std::map<std::uint32_t, std::size_t> counts = count_instances(hits);
  return counts.empty() ? no_index
                        : std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

bool holds_furniture(const RayCaster& caster, const Surroundings& around) {
  constexpr std::uint32_t points = 48;
  const std::uint32_t walls = most_met(around.hits);
  const auto thing = std::ranges::find_if(
      around.hits, [&](const RayHit& hit) { return !hit.escaped() && !hit.back && hit.point.instance != walls; });
  if (thing == around.hits.end()) return false;
  std::uint32_t within = 0;
  for (std::uint32_t k = 0; k < points; ++k) {
    const SurfacePoint point = caster.surfaces().sample(thing->point.instance, k);
    if (point.normal == vec3(0)) continue;
    const RayHit hit = caster.cast(point.beside(point.normal), point.normal, Stop::sight);
    within += hit.back || hit.point.instance == point.instance ? 1 : 0;
  }
  return 3 * within > 2 * points;
}

vec3 random_direction(std::uint32_t seed) {
  const vec2 u = shader::to_unit2(shader::hash(seed));
  const float z = 1 - 2 * u.x;
  return {vec2(std::cos(2 * shader::pi * u.y), std::sin(2 * shader::pi * u.y)) * std::sqrt(1 - z * z), z};
}

vec3 random_direction_over(const vec3& normal, std::uint32_t seed) {
  const vec3 local = shader::cosine_direction(shader::to_unit2(shader::hash(seed)));
  return shader::from_frame(local, shader::any_tangent(normal), normal);
}

}  // namespace lightkiln
