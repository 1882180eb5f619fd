// Short rays that ask what stands on a surface.
#ifndef LIGHTKILN_SKIM
#define LIGHTKILN_SKIM

#include "include/survey.glsl"
#include "include/texel.glsl"

// In texels. Lower things than this, such as a seam's step, are no obstacle.
CONSTANT float skim_height = 0.02f;

// Aims a ray along the surface from one site to another. An arc whose ends turn by the angle t over the length l rises
// about l t / 8 above its chord, and the ray goes twice as high.
void skim(uint queue, uint slot, IN(Site) from, IN(Site) to, float size) {
  float height =
      skim_height * size + 0.25f * distance(from.face_normal, to.face_normal) * distance(from.origin, to.origin);
  vec3 origin = from.origin + from.face_normal * height;
  vec3 step = to.origin + to.face_normal * height - origin;
  float reach = length(step);
  aim(queue, slot, origin, reach > 0.0f ? step / reach : vec3(0.0f, 1.0f, 0.0f), reach);
}

Site middle_of(uint texel) {
  Site site;
  site.origin = texel_sites[texel].origin;
  site.normal = texel_sites[texel].normal;
  site.face_normal = unpack_normal(texel_sites[texel].face_normal);
  site.lift = 0.0f;
  return site;
}

// The texel's surface as near to `place` as it goes, drawn in a hair so as not to touch a wall at its edge.
Site outermost_site(INOUT(Ground) ground, IN(Texel) texel, vec3 middle, vec2 place) {
  if (has(texel, texel_mixed)) move_to(ground, texel, nearest_point(points_of(texel), place));
  Site site = site_in(ground, place);
  site.origin = mix(site.origin, middle, 0.005f);
  return site;
}

// Whether a skimming ray met anything but the bumps of the chart that it runs over.
bool is_obstacle(uint slot, uint chart) {
  uint triangle = hits[slot].triangle;
  return triangle != none && triangle_charts[triangle & ~hit_back_face] != chart;
}

#endif
