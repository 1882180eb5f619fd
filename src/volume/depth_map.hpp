// What a probe can see, which keeps its light from passing walls.
#pragma once

#include <array>
#include <vector>

#include "backend/shader_types.hpp"

namespace lightkiln {

/// On an octahedron whose faces are cut into 16 triangles each. At each corner u it holds, as a
/// half float, the share of the way to the nearest surface that u reaches. That is linear for any plane, so the map is
/// exact for a wall at any angle, however thin.
inline constexpr int depth_map_side = shader::depth_map_side;
using DepthMap = std::array<std::uint16_t, std::size_t{depth_map_side} * depth_map_side>;

/// The share of the way to the nearest surface that `offset` reaches, in cells: above 1 behind it.
float depth_share(const DepthMap& map, const vec3& offset);

/// The octahedron, as the passes that fit maps read it.
struct DepthTables {
  std::vector<shader::DepthRay> rays;
  std::vector<shader::DepthCorner> corners;
};

DepthTables make_depth_tables();

}  // namespace lightkiln
