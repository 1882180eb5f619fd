// Makes a seam point of each border point beyond which the same smooth surface goes on.
#include "include/border.glsl"

// Light on normals further apart than about 14 degrees differs by design.
CONSTANT float min_seam_agreement = 0.97f;

// `inward` is 1 if the step `outward` leads into the facet, else -1.
SeamSide seam_side(IN(Facet) facet, IN(FacetFrame) frame, vec2 barycentric, vec3 outward, float inward) {
  vec2 across = page_step(facet, frame, outward);
  SeamSide side;
  side.place = place_on_page(facet, barycentric);
  side.direction = abs(across.x) > abs(across.y) ? (across.x > 0.0f ? 0u : 2u) : (across.y > 0.0f ? 1u : 3u);
  ivec2 pixel = ivec2(floor(side.place + vec2(link_step(side.direction)) * (inward * 0.01f)));
  side.texel = texel_at(pixel + ivec2(0, int(facet.page_top)), triangle_charts[facet.triangle]);
  if (side.texel != none && has(texels[side.texel], texel_covered)) side.texel = none;
  return side;
}

PASS(find_seams, Survey) {
  uint item = params.batch.first + i;
  seam_points[item].sides[0].texel = none;
  Hit hit = hits[i];
  if ((hit.triangle & hit_back_face) != 0u) return;  // A miss has that bit too.
  Facet facet = facets[hit.triangle];
  if (facet.page_top == none) return;
  FacetFrame frame = frame_of(facet);
  Crossing crossing = crossing_at(border_points[item]);
  if (dot(site_on(frame, hit.barycentric).normal, site_on(crossing.frame, crossing.barycentric).normal) <
      min_seam_agreement)
    return;
  SeamSide near = seam_side(crossing.facet, crossing.frame, crossing.barycentric, crossing.outward, -1.0f);
  SeamSide far = seam_side(facet, frame, hit.barycentric, crossing.outward, 1.0f);
  if (near.texel == none || far.texel == none) return;
  // The chart itself goes on there, so this was no border.
  if (texels[near.texel].chart == texels[far.texel].chart && distance(near.place, far.place) < 0.25f) return;
  seam_points[item].sides[0] = near;
  seam_points[item].sides[1] = far;
}
