// Skims round the squares that hold the points of each chosen texel.
#include "include/squares.glsl"

PASS(aim_round_squares, Survey) {
  uint index = chosen_texels[params.batch.first + i];
  Texel texel = texels[index];
  TexelSite middle = texel_sites[index];
  uint squares = squares_of(points_of(texel));
  Ground ground = ground_at(index, texel, anchor_of(texel));
  Site from = middle_of(index);
  // Each line has five corners, and each corner but the first ends a side.
  for (uint k = 0u; k < 50u; ++k) {
    uint line = k / 5u;
    uint along = k % 5u;
    uint next_side = 4u * line + along;
    bool ends = along > 0u && (squares_beside(next_side - 1u) & squares) != 0u;
    if (!ends && (along == 4u || (squares_beside(next_side) & squares) == 0u)) continue;
    vec2 corner = line < 5u ? vec2(float(along), float(line)) : vec2(float(line - 5u), float(along));
    Site to = outermost_site(ground, texel, middle.origin, corner * 0.25f);
    if (ends) skim(params.batch.queue, i * square_sides + next_side - 1u, from, to, middle.size);
    from = to;
  }
}
