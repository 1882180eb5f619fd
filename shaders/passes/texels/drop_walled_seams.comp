// Drops the seam points that a wall stands on.
#include "include/skim.glsl"

PASS(drop_walled_seams, Survey) {
  uint item = params.batch.first + i;
  uint near = seam_points[item].sides[0].texel;
  if (near != none && is_obstacle(i, texels[near].chart) &&
      is_obstacle(i, texels[seam_points[item].sides[1].texel].chart))
    seam_points[item].sides[0].texel = none;
}
