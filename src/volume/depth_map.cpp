#include "volume/depth_map.hpp"

#include <algorithm>

#include "encode/floats.hpp"

namespace lightkiln {
namespace {

constexpr int steps = depth_map_side / 2;
constexpr int texels_in_map = depth_map_side * depth_map_side;

/// The texel of the corner that is `place` steps along x and y in the octant of `signs`.
int texel_of(const ivec2& place, const ivec3& signs) {
  const ivec2 folded = signs.z < 0 ? steps - ivec2(place.y, place.x) : place;
  return (steps + signs.y * folded.y) * depth_map_side + steps + signs.x * folded.x;
}

}  // namespace

float depth_share(const DepthMap& map, const vec3& offset) {
  const float size = std::abs(offset.x) + std::abs(offset.y) + std::abs(offset.z);
  const vec2 place = abs(vec2(offset)) * ((steps - 1e-4F) / std::max(size, 1e-20F));
  const ivec2 low(place);
  const vec2 past = place - vec2(low);
  const ivec3 signs = 1 - 2 * ivec3(lessThan(offset, vec3(0)));
  const auto at = [&](int x, int y) { return from_half(map[texel_of(low + ivec2(x, y), signs)]); };
  const float rest = 1 - past.x - past.y;
  return size * (rest >= 0 ? at(0, 0) * rest + at(1, 0) * past.x + at(0, 1) * past.y
                           : at(1, 1) * -rest + at(1, 0) * (1 - past.y) + at(0, 1) * (1 - past.x));
}

DepthTables make_depth_tables() {
  std::array<vec3, texels_in_map> places{};
  std::vector<ivec3> triangles;
  for (int octant = 0; octant < 8; ++octant) {
    const ivec3 signs = 1 - 2 * ((ivec3(octant) >> ivec3(0, 1, 2)) & 1);
    const auto corner = [&](int x, int y) {
      places[texel_of({x, y}, signs)] = vec3(ivec3(x, y, steps - x - y) * signs) / float{steps};
      return texel_of({x, y}, signs);
    };
    for (int y = 0; y < steps; ++y) {
      for (int x = 0; x + y < steps; ++x) {
        triangles.emplace_back(corner(x, y), corner(x + 1, y), corner(x, y + 1));
        if (x + y + 1 < steps) triangles.emplace_back(corner(x + 1, y + 1), corner(x + 1, y), corner(x, y + 1));
      }
    }
  }
  const auto first_alike = [&](int texel) {
    return static_cast<std::uint32_t>(std::ranges::find(places, places[texel]) - places.begin());
  };
  DepthTables tables{{}, std::vector<shader::DepthCorner>(texels_in_map)};
  for (const ivec3& triangle : triangles) {
    const vec3 sum = places[triangle.x] + places[triangle.y] + places[triangle.z];
    for (int k = 0; k < 3; ++k) {
      shader::DepthCorner& corner = tables.corners[first_alike(triangle[k])];
      corner.place = places[triangle[k]];
      corner.rays[corner.ray_count++] = static_cast<std::uint32_t>(tables.rays.size());
      tables.rays.push_back({normalize(sum + 3.F * corner.place), first_alike(triangle[k])});
    }
  }
  for (int texel = 0; texel < texels_in_map; ++texel) tables.corners[texel] = tables.corners[first_alike(texel)];
  return tables;
}

}  // namespace lightkiln
