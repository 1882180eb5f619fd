#include "lightmap/facet.hpp"

#include <algorithm>
#include <cmath>

#include "scene/back_side.hpp"

namespace lightkiln {

Site far_side(const World& world, std::uint32_t triangle, const Site& site) {
  const auto [a, b, c] = world.corners(triangle);
  // Once back to the face, once beyond it, and once for the rounding of both.
  const float across = 3 * kernel::surface_offset(a, b, c, site.face_normal);
  const bool describes_shape = dot(site.normal, site.face_normal) >= least_shape_agreement;
  return {site.origin - site.face_normal * across,
          describes_shape ? -site.normal : reflect(site.normal, site.face_normal), -site.face_normal, 0};
}

FacetFrame::FacetFrame(const World& world, const Facet& facet, bool smooth)
    : place_(facet.corners[0]),
      page_edges_{facet.corners[1] - place_, facet.corners[2] - place_},
      page_area_(cross2(page_edges_[0], page_edges_[1])) {
  const auto [a, b, c] = world.corners(facet.triangle_index());
  position_ = a;
  edges_ = {b - a, c - a};
  const vec3 area = cross(edges_[0], edges_[1]);
  const float squared = dot(area, area);
  area_ = std::isnormal(squared) ? std::sqrt(squared) : static_cast<float>(length(dvec3(area)));
  const uvec3 vertices = world.triangles[facet.triangle_index()].vertices;
  const float side = (facet.triangle & kernel::hit_back_face) != 0 ? -1 : 1;
  // Rounding to the world's floats can leave a sliver no area at all.
  const vec3 fallback = world.normals[vertices.x] != vec3(0) ? world.normals[vertices.x] : vec3(0, 1, 0);
  face_normal_ = area_ > 1e-36F ? area * (side / area_) : side * fallback;
  offset_ = kernel::surface_offset(a, b, c, face_normal_);
  inset_ = kernel::edge_inset(a, b, c, area_);

  if (!smooth) return;
  for (int k = 0; k < 3; ++k) {
    const vec3 normal = side * world.normals[vertices[k]];
    // A normal that points into the face is mirrored out of it.
    normals_[k] =
        normal == vec3(0) ? face_normal_ : normal - 2 * std::min(dot(normal, face_normal_), 0.F) * face_normal_;
    flat_ = flat_ && dot(normals_[k], face_normal_) > 0.999999F;
  }
}

float FacetFrame::texel_size() const {
  if (std::abs(page_area_) > 1e-2F) return std::max(std::sqrt(area_ / std::abs(page_area_)), 1e-12F);
  // Areas this small are mostly rounding, and lengths are the better guide.
  const float longest_on_page = std::max({length(page_edges_[0]), length(page_edges_[1]), 1e-6F});
  return std::max(std::max(length(edges_[0]), length(edges_[1])) / longest_on_page, 1e-12F);
}

vec2 FacetFrame::barycentric(const vec2& place) const {
  const vec2 offset = place - place_;
  const vec2 inside = vec2(cross2(offset, page_edges_[1]), cross2(page_edges_[0], offset)) / page_area_;
  if (inside.x >= 0 && inside.y >= 0 && inside.x + inside.y <= 1) return inside;

  vec2 nearest(0);
  float least = std::numeric_limits<float>::infinity();
  const auto try_edge = [&](const vec2& start, const vec2& along, const vec2& from, const vec2& to) {
    const float size = dot(along, along);
    const float t = size > 0 ? kernel::saturate(dot(offset - start, along) / size) : 0.5F;
    const vec2 gap = start + along * t - offset;
    if (dot(gap, gap) >= least) return;
    least = dot(gap, gap);
    nearest = mix(from, to, t);
  };
  try_edge(vec2(0), page_edges_[0], {0, 0}, {1, 0});
  try_edge(vec2(0), page_edges_[1], {0, 0}, {0, 1});
  try_edge(page_edges_[0], page_edges_[1] - page_edges_[0], {1, 0}, {0, 1});
  return nearest;
}

Site FacetFrame::site(const vec2& barycentric) const {
  vec3 weights(1 - barycentric.x - barycentric.y, barycentric.x, barycentric.y);
  // Only points within the inset of an edge move, so that a long sliver's points stay in their texels.
  if (std::min({weights.x, weights.y, weights.z}) < inset_ / 3) {
    weights = max(weights, vec3(std::min(inset_ / 3, 2e-3F)));
    weights /= weights.x + weights.y + weights.z;
  }
  const vec3 along = edges_[0] * weights.y + edges_[1] * weights.z;
  Site site{position_ + (along + face_normal_ * offset_), face_normal_, face_normal_, 0};
  if (flat_) return site;

  const vec3 normal = normals_[0] * weights.x + normals_[1] * weights.y + normals_[2] * weights.z;
  if (dot(normal, normal) > 1e-12F) site.normal = normalize(normal);
  // Up to the corners' tangent planes (Hanika 2021), but along the face's normal, which cannot cross a wall beside it.
  const vec3 depths(dot(along, normals_[0]), dot(along - edges_[0], normals_[1]), dot(along - edges_[1], normals_[2]));
  site.lift = dot(weights, max(-depths, vec3(0)));
  return site;
}

vec2 FacetFrame::page_step(const vec3& world_step) const {
  const float area = dot(cross(edges_[0], edges_[1]), face_normal_);
  return (page_edges_[0] * dot(cross(world_step, edges_[1]), face_normal_) +
          page_edges_[1] * dot(cross(edges_[0], world_step), face_normal_)) /
         area;
}

}  // namespace lightkiln
