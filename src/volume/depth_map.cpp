#include "volume/depth_map.hpp"

#include <vector>

#include "encode/floats.hpp"

namespace lightkiln {
namespace {

constexpr int steps = depth_map_side / 2;
constexpr int texels = depth_map_side * depth_map_side;
/// How many times nearer than the nearest hit round it a corner's surface may be.
constexpr float max_approach = 1.25F;

/// The texel of the corner that is `place` steps along x and y in the octant of `signs`.
int texel_of(const ivec2& place, const ivec3& signs) {
  const ivec2 folded = signs.z < 0 ? steps - ivec2(place.y, place.x) : place;
  return (steps + signs.y * folded.y) * depth_map_side + steps + signs.x * folded.x;
}

struct Octahedron {
  std::array<vec3, texels> corners{};
  std::array<int, texels> first_alike{};  ///< The texels round the map's edge repeat corners.
  std::vector<ivec3> triangles;           ///< By first_alike.
  std::vector<vec3> rays;                 ///< One towards each corner of each triangle.

  Octahedron() {
    for (int octant = 0; octant < 8; ++octant) {
      const ivec3 signs = 1 - 2 * ((ivec3(octant) >> ivec3(0, 1, 2)) & 1);
      const auto corner = [&](int x, int y) {
        corners[texel_of({x, y}, signs)] = vec3(ivec3(x, y, steps - x - y) * signs) / float{steps};
        return texel_of({x, y}, signs);
      };
      for (int y = 0; y < steps; ++y) {
        for (int x = 0; x + y < steps; ++x) {
          triangles.emplace_back(corner(x, y), corner(x + 1, y), corner(x, y + 1));
          if (x + y + 1 < steps) triangles.emplace_back(corner(x + 1, y + 1), corner(x + 1, y), corner(x, y + 1));
        }
      }
    }
    for (int i = 0; i < texels; ++i)
      first_alike[i] = static_cast<int>(std::ranges::find(corners, corners[i]) - corners.begin());
    for (ivec3& triangle : triangles) {
      const vec3 sum = corners[triangle.x] + corners[triangle.y] + corners[triangle.z];
      for (int k = 0; k < 3; ++k) {
        rays.push_back(normalize(sum + 3.F * corners[triangle[k]]));
        triangle[k] = first_alike[triangle[k]];
      }
    }
  }
};

const Octahedron& octahedron() {
  static const Octahedron shape;
  return shape;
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

std::span<const vec3> depth_map_rays() { return octahedron().rays; }

DepthMap fit_depth_map(std::span<const DepthSample> samples) {
  const Octahedron& shape = octahedron();
  // A face seen edge on would come far nearer than anything that is really there.
  std::array<float, texels> limits{};
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (int k = 0; k < 3; ++k) {
      const int corner = shape.triangles[i / 3][k];
      limits[corner] =
          std::max(limits[corner], max_approach * length(shape.corners[corner]) / std::max(samples[i].distance, 1e-4F));
    }
  }
  // Each hit's plane is carried on to the corners of its triangle.
  constexpr float unset = -64;
  std::array<float, texels> shares{};
  shares.fill(unset);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const auto& [distance, normal] = samples[i];
    const float height = dot(normal, shape.rays[i]) * distance;
    if (!std::isnormal(height)) continue;
    const ivec3 corners = shape.triangles[i / 3];
    const glm::mat3 places(shape.corners[corners.x], shape.corners[corners.y], shape.corners[corners.z]);
    const vec3 most(limits[corners.x], limits[corners.y], limits[corners.z]);
    vec3 own = normal * places / height;
    // If it must be cut short, a face turned towards the probe stands in, which hides all that the hit does.
    if (any(greaterThan(own, most))) own = max(min(own, most), shape.rays[i] * places / std::max(distance, 1e-4F));
    for (int k = 0; k < 3; ++k) shares[corners[k]] = std::max({shares[corners[k]], own[k], unset + 1});
  }
  // An edge may reach a little way into a triangle between its rays.
  std::array<float, texels> beside{};
  for (const ivec3& corners : shape.triangles) {
    const float nearest = std::max({shares[corners.x], shares[corners.y], shares[corners.z]});
    for (int k = 0; k < 3; ++k) beside[corners[k]] = std::max(beside[corners[k]], nearest / 2);
  }
  DepthMap map;
  for (int i = 0; i < texels; ++i) {
    const int corner = shape.first_alike[i];
    map[i] = to_half(shares[corner] == unset ? beside[corner] : shares[corner]);
  }
  return map;
}

}  // namespace lightkiln
