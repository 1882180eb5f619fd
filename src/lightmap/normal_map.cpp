#include "lightmap/normal_map.hpp"

#include "scene/texture_lookup.hpp"

namespace lightkiln {

vec3 mapped_normal(const World& world, std::uint32_t triangle, const Site& site) {
  const Material& material = world.material(triangle);
  if (!material.normal_texture) return site.normal;
  const uvec3 v = world.triangles[triangle].vertices;
  const auto [a, b, c] = world.corners(triangle);
  const vec2 first = world.normal_uvs[v.y] - world.normal_uvs[v.x];
  const vec2 second = world.normal_uvs[v.z] - world.normal_uvs[v.x];
  const float area = dot(cross(b - a, c - a), site.face_normal);
  const vec2 uv = world.normal_uvs[v.x] + (first * dot(cross(site.origin - a, c - a), site.face_normal) +
                                           second * dot(cross(b - a, site.origin - a), site.face_normal)) /
                                              area;

  const vec3 along_u = ((b - a) * second.y - (c - a) * first.y) / cross2(first, second);
  const vec3 along_v = ((c - a) * first.x - (b - a) * second.x) / cross2(first, second);
  const vec3 right = normalize(along_u - site.normal * dot(along_u, site.normal));
  // A map's green points up its image, against glTF's V.
  const vec3 up = cross(site.normal, right) * (dot(cross(site.normal, right), along_v) < 0 ? 1.F : -1.F);
  const vec3 stored = vec3(look_up(*world.scene, *material.normal_texture, uv, Transfer::linear)) * 2.F - 1.F;
  const vec3 normal = normalize((right * stored.x + up * stored.y) * material.normal_scale + site.normal * stored.z);
  // Also false for the NaN of UVs without area.
  return dot(normal, site.face_normal) > 0 ? normal : site.normal;
}

}  // namespace lightkiln
