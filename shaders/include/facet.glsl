// From a facet's places on its page to the world. No buffers here, so the host can use it too.
#ifndef LIGHTKILN_FACET
#define LIGHTKILN_FACET

#include "include/geometry.glsl"

// A place on a surface.
struct Site {
  vec3 origin;  // Just clear of the face.
  vec3 normal;
  vec3 face_normal;
  float lift;  // How far above the face the smooth surface lies.
};

// One side of a triangle in the world. Edges run from corner 0.
struct FacetFrame {
  vec3 corner;
  vec3 edge1;
  vec3 edge2;
  vec3 normal;
  float doubled_area;
  float offset;
  float inset;
  vec3 normal0;
  vec3 normal1;
  vec3 normal2;
  bool is_flat;
};

// A vertex normal that points into the face is mirrored out of it, and zero stands for the face's.
FUNCTION vec3 outward_normal(vec3 normal, vec3 face_normal) {
  return normal == vec3(0.0f) ? face_normal : normal - face_normal * (2.0f * min(dot(normal, face_normal), 0.0f));
}

// A flat face. `side` is 1 for the front and -1 for the back. Rounding to the world's floats can leave a sliver no area
// at all, and `vertex_normal` then stands in.
FUNCTION FacetFrame flat_frame(vec3 a, vec3 b, vec3 c, float side, vec3 vertex_normal) {
  FacetFrame frame;
  frame.corner = a;
  frame.edge1 = b - a;
  frame.edge2 = c - a;
  vec3 area = cross(frame.edge1, frame.edge2);
  frame.doubled_area = scaled_length(area);
  vec3 fallback = vertex_normal != vec3(0.0f) ? vertex_normal : vec3(0.0f, 1.0f, 0.0f);
  frame.normal = frame.doubled_area > 1e-36f ? area * (side / frame.doubled_area) : fallback * side;
  frame.offset = surface_offset(a, b, c, frame.normal);
  frame.inset = edge_inset(a, b, c, frame.doubled_area);
  frame.normal0 = frame.normal;
  frame.normal1 = frame.normal;
  frame.normal2 = frame.normal;
  frame.is_flat = true;
  return frame;
}

FUNCTION void set_vertex_normals(INOUT(FacetFrame) frame, vec3 at_a, vec3 at_b, vec3 at_c) {
  frame.normal0 = outward_normal(at_a, frame.normal);
  frame.normal1 = outward_normal(at_b, frame.normal);
  frame.normal2 = outward_normal(at_c, frame.normal);
  frame.is_flat = min(dot(frame.normal0, frame.normal),
                      min(dot(frame.normal1, frame.normal), dot(frame.normal2, frame.normal))) > 0.999999f;
}

// At the barycentrics of corners 1 and 2.
FUNCTION Site site_on(IN(FacetFrame) frame, vec2 barycentric) {
  vec3 weights = vec3(1.0f - barycentric.x - barycentric.y, barycentric.x, barycentric.y);
  // Only points within the inset of an edge move, so that a long sliver's points stay in their texels.
  if (min(weights.x, min(weights.y, weights.z)) < frame.inset / 3.0f) {
    weights = max(weights, vec3(min(frame.inset / 3.0f, 2e-3f)));
    weights /= weights.x + weights.y + weights.z;
  }
  vec3 along = frame.edge1 * weights.y + frame.edge2 * weights.z;
  Site site;
  site.origin = frame.corner + (along + frame.normal * frame.offset);
  site.normal = frame.normal;
  site.face_normal = frame.normal;
  site.lift = 0.0f;
  if (frame.is_flat) return site;

  vec3 normal = frame.normal0 * weights.x + frame.normal1 * weights.y + frame.normal2 * weights.z;
  if (dot(normal, normal) > 1e-12f) site.normal = normalize(normal);
  // Up to the corners' tangent planes (Hanika 2021), but along the face's normal, which cannot cross a wall beside it.
  vec3 depths =
      vec3(dot(along, frame.normal0), dot(along - frame.edge1, frame.normal1), dot(along - frame.edge2, frame.normal2));
  site.lift = dot(weights, max(-depths, vec3(0.0f)));
  return site;
}

// As in scene/back_side.hpp, which says why.
CONSTANT float least_shape_agreement = 0.8f;

// The same place on the other side of its face.
FUNCTION Site far_side(IN(FacetFrame) frame, IN(Site) near) {
  Site site;
  // Once back to the face, once beyond it, and once for the rounding of both.
  site.origin = near.origin - frame.normal * (3.0f * frame.offset);
  site.normal =
      dot(near.normal, frame.normal) >= least_shape_agreement ? -near.normal : reflect(near.normal, frame.normal);
  site.face_normal = -frame.normal;
  site.lift = 0.0f;
  return site;
}

// The site's normal as a normal map turns it. `stored` is the map's value from -1 to 1, and the two steps are those of
// the map's UVs along the face's edges, which the tangents follow.
FUNCTION vec3 mapped_normal(IN(FacetFrame) frame, IN(Site) site, vec2 step1, vec2 step2, vec3 stored, float scale) {
  float uv_area = cross_z(step1, step2);
  if (uv_area == 0.0f) return site.normal;
  vec3 along_u = (frame.edge1 * step2.y - frame.edge2 * step1.y) / uv_area;
  vec3 along_v = (frame.edge2 * step1.x - frame.edge1 * step2.x) / uv_area;
  vec3 right = normalize(along_u - site.normal * dot(along_u, site.normal));
  // A map's green points up its image, against glTF's V.
  vec3 up = cross(site.normal, right) * (dot(cross(site.normal, right), along_v) < 0.0f ? 1.0f : -1.0f);
  vec3 normal = normalize((right * stored.x + up * stored.y) * scale + site.normal * stored.z);
  return dot(normal, frame.normal) > 0.0f ? normal : site.normal;
}

// How far along the step `along` lies its nearest point to `offset`, from 0 to 1.
FUNCTION float nearest_share(vec2 offset, vec2 along) {
  float size = dot(along, along);
  return size > 0.0f ? saturate(dot(offset, along) / size) : 0.5f;
}

// The barycentrics of the facet's nearest point to a place on its page.
FUNCTION vec2 barycentric_at(IN(Facet) facet, vec2 place) {
  vec2 edge1 = facet.corner1 - facet.corner0;
  vec2 edge2 = facet.corner2 - facet.corner0;
  vec2 offset = place - facet.corner0;
  float area = cross_z(edge1, edge2);
  if (area != 0.0f) {
    vec2 inside = vec2(cross_z(offset, edge2), cross_z(edge1, offset)) / area;
    if (inside.x >= 0.0f && inside.y >= 0.0f && inside.x + inside.y <= 1.0f) return inside;
  }
  vec3 shares =
      vec3(nearest_share(offset, edge1), nearest_share(offset, edge2), nearest_share(offset - edge1, edge2 - edge1));
  vec2 gap1 = edge1 * shares.x - offset;
  vec2 gap2 = edge2 * shares.y - offset;
  vec2 gap3 = edge1 + (edge2 - edge1) * shares.z - offset;
  if (dot(gap3, gap3) < min(dot(gap1, gap1), dot(gap2, gap2))) return vec2(1.0f - shares.z, shares.z);
  return dot(gap2, gap2) < dot(gap1, gap1) ? vec2(0.0f, shares.y) : vec2(shares.x, 0.0f);
}

// The side in metres of a square with a texel's area.
FUNCTION float texel_size(IN(Facet) facet, IN(FacetFrame) frame) {
  vec2 edge1 = facet.corner1 - facet.corner0;
  vec2 edge2 = facet.corner2 - facet.corner0;
  float area = abs(cross_z(edge1, edge2));
  if (area > 1e-2f) return max(sqrt(frame.doubled_area / area), 1e-12f);
  // Areas this small are mostly rounding, and lengths are the better guide.
  float longest_on_page = max(max(length(edge1), length(edge2)), 1e-6f);
  return max(max(length(frame.edge1), length(frame.edge2)) / longest_on_page, 1e-12f);
}

// The step on the page that goes with a step along the face.
FUNCTION vec2 page_step(IN(Facet) facet, IN(FacetFrame) frame, vec3 step) {
  return ((facet.corner1 - facet.corner0) * dot(cross(step, frame.edge2), frame.normal) +
          (facet.corner2 - facet.corner0) * dot(cross(frame.edge1, step), frame.normal)) /
         dot(cross(frame.edge1, frame.edge2), frame.normal);
}

#endif
