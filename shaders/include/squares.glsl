// A texel's 4 x 4 squares, with a bit for each, row by row. Their sides lie on five lines across and five down, which
// makes side 4 * line + k the kth along its line.
#ifndef LIGHTKILN_SQUARES
#define LIGHTKILN_SQUARES

#include "include/skim.glsl"

uint squares_of(uint point_bits) {
  uint squares = 0u;
  for (uint left = point_bits; left != 0u; left &= left - 1u) {
    ivec2 place = ivec2(texel_point(first_point(left)) * 4.0f);
    squares |= 1u << uint(4 * place.y + place.x);
  }
  return squares;
}

// The one or two squares that have a side.
uint squares_beside(uint side) {
  uint line = side / 4u % 5u;
  uint along = side % 4u;
  if (side < square_sides / 2u) return (0x11u << (4u * line + along)) >> 4u & 0xFFFFu;
  return ((3u << line) >> 1u & 15u) << (4u * along);
}

#endif
