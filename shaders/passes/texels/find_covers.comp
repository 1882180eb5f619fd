// Marks the texels whose middle is covered, and keeps each one's smooth surface clear of what is above it.
#include "include/cover.glsl"

PASS(find_covers, CoverSurvey) {
  uint index = params.batch.first + i;
  Texel texel = texels[index];
  if (is_empty(texel) || hits[i].triangle == none) return;
  float room = hits[i].distance;
  float lift = highest_lift(index, texel);
  if (room < params.gap * texel_sites[index].size) texel.bits |= texel_covered;
  texel.lift_scale = lift > room ? room / lift : 1.0f;
  texels[index] = texel;
}
