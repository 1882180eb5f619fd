// Makes the points of each lane's texel, on its own side or the far one. A texel that has too few repeats them.
#include "include/lanes.glsl"
#include "include/texel.glsl"

PASS(place_points, PlacePoints) {
  uint index = receiver_in(i);
  Texel texel = texels[index];
  uint left = points_of(texel);
  Ground ground = ground_at(index, texel, first_point(left));
  uint face_normal = none;
  uint count = 0u;
  for (; left != 0u; left &= left - 1u) {
    uint before = ground.index;
    move_to(ground, texel, first_point(left));
    vec2 place = texel_point(first_point(left));
    Site site = site_in(ground, place);
    if (params.on_far_side != 0u) {
      site = far_side(ground.frame, site);
    } else {
      site.normal = shading_normal(ground, place, site);
    }
    if (count == 0u || ground.index != before) face_normal = pack_normal(site.face_normal);
    uint at = point_index(i, count++);
    points[at].origin = site.origin;
    points[at].normal = site.normal == site.face_normal ? face_normal : pack_normal(site.normal);
    points[at].lift = site.face_normal * (site.lift * texel.lift_scale);
    points[at].face_normal = face_normal;
  }
  for (uint k = count; k < points_per_receiver; ++k) points[point_index(i, k)] = points[point_index(i, k - count)];
}
