#pragma once

#include <array>
#include <span>

#include "core/math.hpp"

namespace lightkiln {

/// What a probe can see, on an octahedron whose faces are cut into 16 triangles each. At each corner u it holds, as a
/// half float, the share of the way to the nearest surface that u reaches. That is linear for any plane, so the map is
/// exact for a wall at any angle, however thin.
inline constexpr int depth_map_side = 9;
using DepthMap = std::array<std::uint16_t, std::size_t{depth_map_side} * depth_map_side>;

/// The share of the way to the nearest surface that `offset` reaches, in cells: above 1 behind it.
float depth_share(const DepthMap& map, const vec3& offset);

/// The rays that fit_depth_map() needs.
std::span<const vec3> depth_map_rays();

struct DepthSample {
  float distance = 0;  ///< In cells; infinite for a miss.
  vec3 normal{0};      ///< Of the face, on either side.
};

/// Errs towards seeing less.
DepthMap fit_depth_map(std::span<const DepthSample> samples);

}  // namespace lightkiln
