// Makes the points of each lane's texel, on its own side or the far one. A texel that has too few repeats them.
#include "include/lanes.glsl"
#include "include/texel.glsl"

// Most texels lie whole on one facet, where barycentrics are linear in the place.
void place_on_one_facet(uint lane, IN(Ground) ground, float lift_scale) {
  vec2 edge1 = ground.facet.corner1 - ground.facet.corner0;
  vec2 edge2 = ground.facet.corner2 - ground.facet.corner0;
  float per_area = 1.0f / cross_z(edge1, edge2);
  uint face_normal = pack_normal(ground.frame.normal);
  for (uint k = 0u; k < points_per_receiver; ++k) {
    vec2 offset = ground.corner + texel_point(k) - ground.facet.corner0;
    Site site = site_on(ground.frame, vec2(cross_z(offset, edge2), cross_z(edge1, offset)) * per_area);
    uint at = point_index(lane, k);
    points[at].origin = site.origin;
    points[at].normal = ground.frame.is_flat ? face_normal : pack_normal(site.normal);
    points[at].lift = site.face_normal * (site.lift * lift_scale);
    points[at].face_normal = face_normal;
  }
}

PASS(place_points, PlacePoints) {
  uint index = receiver_in(i);
  Texel texel = texels[index];
  uint left = points_of(texel);
  Ground ground = ground_at(index, texel, first_point(left));
  if (left == texel_all_points && !has(texel, texel_mixed | texel_sliver) && params.on_far_side == 0u &&
      !has_normal_maps()) {
    place_on_one_facet(i, ground, texel.lift_scale);
    return;
  }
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
