// Skims from one point of each chosen texel to its others: first from its anchor. An anchor that sees back faces is
// inside something, so then a point beyond those faces gets its turn.
#include "include/skim.glsl"

PASS(aim_between_points, SideSurvey) {
  uint item = params.batch.first + i;
  uint index = chosen_texels[item];
  Texel texel = texels[index];
  uint from = anchor_of(texel);
  if (params.is_second_look != 0u) {
    uint beyond = point_views[item].behind_back_faces;
    from = beyond == 0u ? none : nearest_point(beyond, vec2(0.5f));
  }
  point_views[item].from = from;
  if (from == none) return;
  Ground ground = ground_at(index, texel, from);
  Site start = site_in(ground, texel_point(from));
  for (uint left = points_of(texel) & ~(1u << from); left != 0u; left &= left - 1u) {
    uint point = first_point(left);
    move_to(ground, texel, point);
    skim(params.batch.queue, i * points_per_receiver + point, start, site_in(ground, texel_point(point)),
         texel_sites[index].size);
  }
}
