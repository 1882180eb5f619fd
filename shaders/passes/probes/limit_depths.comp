// Limits each corner's share by the nearest hit round it: a face seen edge on would come far nearer than anything that
// is really there.
#include "include/depth_fit.glsl"

// How many times nearer than that hit a corner's surface may be.
CONSTANT float max_approach = 1.25f;

PASS(limit_depths, DepthSurvey) {
  uint probe = i / depth_map_texels;
  uint texel = i % depth_map_texels;
  float nearest = unlimited;
  for (uint k = 0u; k < depth_corner_table[texel].ray_count; ++k) {
    uint first = probe * depth_rays + first_ray_beside(depth_corner_table[texel].rays[k]);
    UNROLL for (uint slot = 0u; slot < 3u; ++slot) {
      if (hits[first + slot].triangle != none) nearest = min(nearest, hits[first + slot].distance);
    }
  }
  float depth = max(nearest / probe_places[params.batch.first + probe].w, least_depth);
  depth_corners[limit_at(probe, texel)] = max_approach * length(depth_corner_table[texel].place) / depth;
}
