// The places at which a material is averaged over a texel.
#ifndef LIGHTKILN_AVERAGE
#define LIGHTKILN_AVERAGE

#include "include/random.glsl"
#include "include/texel.glsl"

CONSTANT uint averaged_points = 8u;

struct MaterialPlace {
  uint triangle;
  vec2 barycentric;
  vec2 u;  // For stochastic_color().
};

// The kth, at the first of the points that are `left`. Once they are used up, they come again.
MaterialPlace next_place(uint index, IN(Texel) texel, uint k, INOUT(uint) left) {
  if (left == 0u) left = points_of(texel);
  uint point = first_point(left);
  left &= left - 1u;
  Facet facet = facets[facet_of(texel, point)];
  MaterialPlace place;
  place.triangle = facet.triangle & ~hit_back_face;
  place.barycentric = barycentric_at(facet, vec2(pixel_of(index) - ivec2(0, int(facet.page_top))) + texel_point(point));
  place.u = to_unit2(hash(index * averaged_points + k));
  return place;
}

#endif
