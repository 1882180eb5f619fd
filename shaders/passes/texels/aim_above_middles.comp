// Looks up from each texel's middle, as far as a cover or the smooth surface would be.
#include "include/cover.glsl"

PASS(aim_above_middles, CoverSurvey) {
  uint index = params.batch.first + i;
  Texel texel = texels[index];
  if (is_empty(texel)) return;
  Site middle = middle_of(index);
  aim(params.batch.queue, i, middle.origin, middle.face_normal,
      max(params.gap * texel_sites[index].size, highest_lift(index, texel)));
}
