// Leaves each chosen texel its open points. One that has none is covered.
#include "include/texel.glsl"

PASS(drop_covered_points, CoverSurvey) {
  uint index = chosen_texels[params.batch.first + i];
  Texel texel = texels[index];
  uint open = 0u;
  for (uint left = points_of(texel); left != 0u; left &= left - 1u) {
    if (hits[i * points_per_receiver + first_point(left)].triangle == none) open |= 1u << first_point(left);
  }
  texel.bits = open == 0u ? texel.bits | texel_covered : texel.bits & ~texel_covered;
  store_texel(index, texel, open == 0u ? points_of(texel) : open);
}
