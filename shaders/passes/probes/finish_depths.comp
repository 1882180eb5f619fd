// Stores the maps. A corner with no hit round it takes half the share of those beside it, since an edge may reach a
// little way into a triangle between its rays.
#include "include/depth_fit.glsl"

PASS(finish_depths, DepthSurvey) {
  uint probe = i / depth_map_texels;
  uint texel = i % depth_map_texels;
  float share = depth_corners[share_at(probe, texel)];
  if (share == no_share) {
    share = 0.0f;
    for (uint k = 0u; k < depth_corner_table[texel].ray_count; ++k) {
      uint first = first_ray_beside(depth_corner_table[texel].rays[k]);
      UNROLL for (uint ray = 0u; ray < 3u; ++ray) {
        share = max(share, depth_corners[share_at(probe, depth_ray_table[first + ray].corner)] / 2.0f);
      }
    }
  }
  depth_shares[params.batch.first * depth_map_texels + i] = share;
}
