#include "render/sites.hpp"

#include "scene/texture_lookup.hpp"

namespace lightkiln {

SitePair sites_at(const World& world, std::uint32_t triangle, const vec2& barycentric) {
  const std::uint32_t index = triangle & ~shader::hit_back_face;
  const float side = triangle == index ? 1 : -1;
  const auto [a, b, c] = world.corners(index);
  const uvec3 v = world.triangles[index].vertices;
  shader::FacetFrame frame = shader::flat_frame(a, b, c, side, world.normals[v.x]);
  set_vertex_normals(frame, world.normals[v.x] * side, world.normals[v.y] * side, world.normals[v.z] * side);
  shader::Site site = site_on(frame, barycentric);

  if (const Material& material = world.material(index); material.normal_texture) {
    const vec2 step1 = world.normal_uvs[v.y] - world.normal_uvs[v.x];
    const vec2 step2 = world.normal_uvs[v.z] - world.normal_uvs[v.x];
    const vec2 uv = world.normal_uvs[v.x] + step1 * barycentric.x + step2 * barycentric.y;
    const vec3 stored = vec3(look_up(*world.scene, *material.normal_texture, uv, TransferCurve::linear)) * 2.F - 1.F;
    site.normal = mapped_normal(frame, site, step1, step2, stored, material.normal_scale);
  }
  return {site, far_side(frame, site)};
}

}  // namespace lightkiln
