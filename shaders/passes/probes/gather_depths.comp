// Gives each corner the largest share that the hits round it have left.
#include "include/depth_fit.glsl"

PASS(gather_depths, DepthSurvey) {
  uint probe = i / depth_map_texels;
  uint texel = i % depth_map_texels;
  float share = no_share;
  for (uint k = 0u; k < depth_corner_table[texel].ray_count; ++k) {
    uint ray = depth_corner_table[texel].rays[k];
    uint first = probe * depth_rays + first_ray_beside(ray);
    UNROLL for (uint slot = 0u; slot < 3u; ++slot) share = max(share, results[first + slot][int(ray % 3u)]);
  }
  depth_corners[share_at(probe, texel)] = share;
}
