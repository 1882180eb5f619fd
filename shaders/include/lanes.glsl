// The receivers that are being traced lie in lanes, group after group.
#ifndef LIGHTKILN_LANES
#define LIGHTKILN_LANES

uint receiver_in(uint lane) { return lane_receivers[lane] & ~lane_is_spare; }

// The lanes of a group read neighbouring memory.
uint point_index(uint lane, uint point) {
  return (lane / group_size * points_per_receiver + point) * group_size + lane % group_size;
}

#endif
