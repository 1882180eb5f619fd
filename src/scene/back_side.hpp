// The normals of a mesh's back.
#pragma once

#include <span>
#include <vector>

#include "core/math.hpp"

namespace lightkiln {

/// Takes the directions at a mesh's vertices from its front to its back.
///
/// Normals that describe the shape are negated. Others, such as a grass card's that point up, say how the author wants
/// it lit from either side, and would then point into the ground. Those are mirrored in the surface.
class BackSide {
 public:
  /// `normals` has one for each position.
  BackSide(std::span<const vec3> positions, std::span<const vec3> normals, std::span<const uvec3> triangles);

  /// A normal, a tangent or a change of one. Either way the frame changes hands.
  [[nodiscard]] vec3 turn(std::size_t vertex, const vec3& direction) const {
    return mirrors_[vertex] == vec3(0) ? -direction : reflect(direction, mirrors_[vertex]);
  }

 private:
  std::vector<vec3> mirrors_;  ///< For each vertex, the surface's normal, or zero if directions are negated.
};

/// A normal whose cosine to its face is below this does not describe the shape. Those of a smoothed cube have 0.9.
inline constexpr float least_shape_agreement = 0.8F;

}  // namespace lightkiln
