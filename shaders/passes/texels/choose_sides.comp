// Notes what the first look saw. After the second, leaves each chosen texel only the points on one side of what cuts
// it: the side that the cutting faces look at.
#include "include/skim.glsl"

PASS(choose_sides, SideSurvey) {
  uint item = params.batch.first + i;
  uint index = chosen_texels[item];
  Texel texel = texels[index];
  uint from = point_views[item].from;
  uint seen = points_of(texel);
  uint behind_back_faces = 0u;
  for (uint left = from == none ? 0u : seen & ~(1u << from); left != 0u; left &= left - 1u) {
    uint point = first_point(left);
    uint slot = i * points_per_receiver + point;
    if (!is_obstacle(slot, texel.chart)) continue;
    seen &= ~(1u << point);
    if ((hits[slot].triangle & hit_back_face) != 0u) behind_back_faces |= 1u << point;
  }
  if (params.is_second_look != 0u) {
    store_texel(index, texel, from != none && behind_back_faces == 0u ? seen : point_views[item].seen);
    return;
  }
  point_views[item].seen = seen;
  point_views[item].behind_back_faces = behind_back_faces;
}
