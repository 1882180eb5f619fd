// A point of a chart's border, in the world and on its page. Facets are the world's triangles here, in order.
#ifndef LIGHTKILN_BORDER
#define LIGHTKILN_BORDER

#include "include/sampling.glsl"
#include "include/skim.glsl"

struct Crossing {
  Facet facet;
  FacetFrame frame;
  vec2 barycentric;
  vec3 outward;
};

vec2 corner_barycentric(uint corner) { return vec2(corner == 1u ? 1.0f : 0.0f, corner == 2u ? 1.0f : 0.0f); }

vec2 place_on_page(IN(Facet) facet, vec2 b) {
  return facet.corner0 + (facet.corner1 - facet.corner0) * b.x + (facet.corner2 - facet.corner0) * b.y;
}

Crossing crossing_at(IN(BorderPoint) point) {
  Crossing crossing;
  crossing.facet = facets[point.facet];
  crossing.frame = frame_of(crossing.facet);
  vec2 from = corner_barycentric(point.edge);
  vec2 step = corner_barycentric((point.edge + 1u) % 3u) - from;
  crossing.barycentric = from + step * point.along;
  vec3 across = cross(crossing.frame.edge1 * step.x + crossing.frame.edge2 * step.y, crossing.frame.normal);
  crossing.outward = dot(across, across) > 0.0f ? normalize(across) : any_tangent(crossing.frame.normal);
  return crossing;
}

#endif
