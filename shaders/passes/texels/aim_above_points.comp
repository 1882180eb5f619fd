// Looks up from each point of the chosen texels.
#include "include/skim.glsl"

PASS(aim_above_points, CoverSurvey) {
  uint index = chosen_texels[params.batch.first + i];
  Texel texel = texels[index];
  Ground ground = ground_at(index, texel, anchor_of(texel));
  for (uint left = points_of(texel); left != 0u; left &= left - 1u) {
    uint point = first_point(left);
    move_to(ground, texel, point);
    Site site = site_in(ground, texel_point(point));
    aim(params.batch.queue, i * points_per_receiver + point, site.origin, site.face_normal,
        params.gap * texel_sites[index].size);
  }
}
