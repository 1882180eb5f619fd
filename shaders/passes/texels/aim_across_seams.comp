// Skims from middle to middle across each seam point, since a wall on the seam may be thinner than the texels.
#include "include/skim.glsl"

PASS(aim_across_seams, Survey) {
  uint near = seam_points[params.batch.first + i].sides[0].texel;
  if (near == none) return;
  uint far = seam_points[params.batch.first + i].sides[1].texel;
  // Higher than within a chart, to clear the step between two objects that are not quite level.
  float size = 3.0f * min(texel_sites[near].size, texel_sites[far].size);
  skim(params.batch.queue, i, middle_of(near), middle_of(far), size);
}
