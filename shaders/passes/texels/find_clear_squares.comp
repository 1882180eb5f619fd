// Leaves each chosen cell of the radiance cache the squares that lie wholly on its side of what cuts it.
#include "include/squares.glsl"

PASS(find_clear_squares, Survey) {
  uint index = chosen_texels[params.batch.first + i];
  Texel texel = texels[index];
  uint squares = squares_of(points_of(texel));
  uint crossed = 0u;
  for (uint side = 0u; side < square_sides; ++side) {
    uint beside = squares_beside(side);
    if ((beside & squares) != 0u && is_obstacle(i * square_sides + side, texel.chart)) crossed |= beside;
  }
  clear_squares[index] = squares & ~crossed;
}
