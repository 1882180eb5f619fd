// Makes the points of receivers that are one point each.
#include "include/lanes.glsl"

PASS(repeat_points, NoParameters) {
  uint lane = i / (group_size * points_per_receiver) * group_size + i % group_size;
  points[point_index(lane, i / group_size % points_per_receiver)] = lone_points[receiver_in(lane)];
}
