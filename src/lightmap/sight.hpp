#pragma once

#include "lightmap/texel_map.hpp"
#include "transport/cast.hpp"

// Short rays that ask what stands on a surface.

namespace lightkiln {

/// A ray that skims the surface from one site to another, high enough to clear a bend between them.
inline kernel::Ray skim(const Site& from, const Site& to, float texel_size) {
  const float height =
      0.02F * texel_size + 0.25F * distance(from.face_normal, to.face_normal) * distance(from.origin, to.origin);
  return segment(from.origin + from.face_normal * height, to.origin + to.face_normal * height);
}

/// Whether a skimming ray met anything but the bumps of the charts that it runs over.
inline bool is_obstacle(const World& world, const kernel::Hit& hit, std::uint32_t chart,
                        std::uint32_t other_chart = no_index) {
  if (hit.triangle == kernel::none) return false;
  const std::uint32_t met = world.charts[hit.triangle & ~kernel::hit_back_face];
  return met != chart && met != other_chart;
}

}  // namespace lightkiln
