// From a texel to its points in the world, and to its neighbours.
#ifndef LIGHTKILN_TEXEL
#define LIGHTKILN_TEXEL

#include "include/facet.glsl"
#include "include/material.glsl"

vec3 vertex_normal(uint vertex) {
  return vec3(vertex_normals[3u * vertex], vertex_normals[3u * vertex + 1u], vertex_normals[3u * vertex + 2u]);
}

FacetFrame frame_of(IN(Facet) facet) {
  uvec3 v = triangles[facet.triangle & ~hit_back_face].vertices;
  float side = (facet.triangle & hit_back_face) != 0u ? -1.0f : 1.0f;
  vec3 first_normal = vertex_normal(v.x);
  FacetFrame frame = flat_frame(vec3(positions[v.x]), vec3(positions[v.y]), vec3(positions[v.z]), side, first_normal);
  if (texel_grid[0].is_smooth != 0u)
    set_vertex_normals(frame, first_normal * side, vertex_normal(v.y) * side, vertex_normal(v.z) * side);
  return frame;
}

uint facet_of(IN(Texel) texel, uint point) {
  return has(texel, texel_mixed) ? point_facets[texel.facets + point] & ~facet_only_touches : texel.facets;
}

// The facet under a point of a texel. Going from point to point, it is seldom loaded again.
struct Ground {
  uint index;
  Facet facet;
  FacetFrame frame;
  vec2 corner;  // Of the texel, on the page.
};

Ground ground_at(uint texel_index, IN(Texel) texel, uint point) {
  Ground ground;
  ground.index = facet_of(texel, point);
  ground.facet = facets[ground.index];
  ground.frame = frame_of(ground.facet);
  uint row = texel_index / texel_grid[0].width;
  ground.corner = vec2(float(int(texel_index - row * texel_grid[0].width)), float(int(row - ground.facet.page_top)));
  return ground;
}

void move_to(INOUT(Ground) ground, IN(Texel) texel, uint point) {
  uint index = facet_of(texel, point);
  if (index == ground.index) return;
  ground.index = index;
  ground.facet = facets[index];
  ground.frame = frame_of(ground.facet);
}

// `place` runs from 0 to 1 over the texel.
vec2 barycentric_in(IN(Ground) ground, vec2 place) { return barycentric_at(ground.facet, ground.corner + place); }
Site site_in(IN(Ground) ground, vec2 place) { return site_on(ground.frame, barycentric_in(ground, place)); }

uint first_point(uint point_bits) { return uint(findLSB(point_bits)); }

// Of the points whose bits are set, the nearest to a place in the texel.
uint nearest_point(uint point_bits, vec2 place) {
  uint nearest = 0u;
  float least = 4.0f;
  for (uint left = point_bits; left != 0u; left &= left - 1u) {
    vec2 gap = texel_point(first_point(left)) - place;
    nearest = dot(gap, gap) < least ? first_point(left) : nearest;
    least = min(least, dot(gap, gap));
  }
  return nearest;
}

// The mean of some points may lie in whatever took the others, so only a whole texel has its middle at its centre.
vec2 middle_place(IN(Texel) texel) {
  return points_of(texel) == texel_all_points && !has(texel, texel_cut) ? vec2(0.5f) : texel_point(anchor_of(texel));
}

bool has_normal_maps() { return HAS(feature_normal_maps) && texel_grid[0].is_smooth != 0u; }

// The normal at a place in the texel, as the material's normal map turns it if it has one.
vec3 shading_normal(IN(Ground) ground, vec2 place, IN(Site) site) {
  if (!has_normal_maps()) return site.normal;
  uint triangle = ground.facet.triangle & ~hit_back_face;
  uint material = triangles[triangle].material;
  if (materials[material].normal_texture == none) return site.normal;
  uvec3 v = triangles[triangle].vertices;
  vec2 step1 = normal_uvs[v.y] - normal_uvs[v.x];
  vec2 step2 = normal_uvs[v.z] - normal_uvs[v.x];
  vec2 b = barycentric_in(ground, place);
  vec3 stored = filtered_vector(materials[material].normal_texture, normal_uvs[v.x] + step1 * b.x + step2 * b.y);
  return mapped_normal(ground.frame, site, step1, step2, stored, materials[material].normal_scale);
}

// Stores the texel with `point_bits` as its points, and with the anchor and the site that follow from them.
void store_texel(uint index, Texel texel, uint point_bits) {
  vec2 mean = vec2(0.5f);
  if (point_bits != texel_all_points) {
    mean = vec2(0.0f);
    for (uint left = point_bits; left != 0u; left &= left - 1u) mean += texel_point(first_point(left));
    mean /= float(bitCount(point_bits));
  }
  uint anchor = point_bits == texel_all_points ? central_point : nearest_point(point_bits, mean);
  texel.bits =
      (texel.bits & ~(texel_all_points | 15u << texel_anchor_shift)) | point_bits | anchor << texel_anchor_shift;
  texels[index] = texel;

  Ground ground = ground_at(index, texel, anchor);
  Site middle = site_in(ground, middle_place(texel));
  TexelSite site;
  site.origin = middle.origin;
  site.size = texel_size(ground.facet, ground.frame);
  site.normal = middle.normal;
  site.face_normal = pack_normal(middle.face_normal);
  if (has_normal_maps()) {
    vec3 sum = middle.normal * 1e-3f;
    for (uint left = point_bits; left != 0u; left &= left - 1u) {
      move_to(ground, texel, first_point(left));
      vec2 place = texel_point(first_point(left));
      sum += shading_normal(ground, place, site_in(ground, place));
    }
    site.normal = normalize(sum);
  }
  texel_sites[index] = site;
}

// The texel of `chart` at a pixel of the image of all pages, or none.
uint texel_at(ivec2 pixel, uint chart) {
  uint index = uint(pixel.y) * texel_grid[0].width + uint(pixel.x);
  bool inside = uint(pixel.x) < texel_grid[0].width && pixel.y >= 0 && index < texel_grid[0].pixels;
  return inside && texels[index].chart == chart ? index : none;
}

ivec2 pixel_of(uint index) { return ivec2(int(index % texel_grid[0].width), int(index / texel_grid[0].width)); }

#endif
