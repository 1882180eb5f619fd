// Makes the points of receivers that are one point each.
#include "include/lanes.glsl"

PASS(repeat_points, NoParameters) {
  Point point = lone_points[receiver_in(i)];
  for (uint k = 0u; k < points_per_receiver; ++k) points[point_index(i, k)] = point;
}
