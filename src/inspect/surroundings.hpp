// What a point in the air has around it.
#pragma once

#include <algorithm>
#include <vector>

#include "inspect/ray_caster.hpp"

namespace lightkiln {

struct Surroundings {
  /// Casts `lines` lines through `point`, spread evenly, each in both directions.
  Surroundings(const RayCaster& caster, const vec3& point, std::uint32_t lines, Stop stop);

  std::vector<RayHit> hits;  ///< The two of a line are side by side.

  template <class Test>
  [[nodiscard]] float share(const Test& test) const {
    return static_cast<float>(std::ranges::count_if(hits, test)) / static_cast<float>(hits.size());
  }
  [[nodiscard]] std::size_t escapes() const { return std::ranges::count_if(hits, &RayHit::escaped); }
  [[nodiscard]] float front_share() const {
    return share([](const RayHit& hit) { return !hit.escaped() && !hit.back; });
  }
  /// About the distance across the space where it is narrow: a slab's thickness, or a room's height.
  [[nodiscard]] float width() const;
  /// The diagonal of the box around the hits.
  [[nodiscard]] float extent() const;
  [[nodiscard]] std::size_t instance_count() const;
};

/// A space narrower than this is the inside of a wall or of furniture: 0.6 m, or less in a miniature scene.
float least_room_width(const Surfaces& surfaces);

/// The instance that most of `hits` met, or `no_index`.
std::uint32_t most_met(const std::vector<RayHit>& hits);

/// Whether something stands within walls that are wound outward: all of it but its foot looks at their backs. What is
/// only sunk into a solid has about half of it look out.
bool holds_furniture(const RayCaster& caster, const Surroundings& around);

/// Evenly over the sphere.
vec3 random_direction(std::uint32_t seed);
/// As diffuse light leaves a surface.
vec3 random_direction_over(const vec3& normal, std::uint32_t seed);

}  // namespace lightkiln
