// Finds the median light of each tile's lit groups: the one that has half of them below it.
PASS(find_median_light, NoParameters) {
  uint tile = groups[i].tile;
  uint first = tile_starts[tile];
  uint end = tile_starts[tile + 1u];
  float own = group_light[i];
  uint lit = 0u;
  uint below = 0u;
  for (uint other = first; other < end; ++other) {
    float light = group_light[other];
    uint is_lit = uint(light > 0.0f);
    lit += is_lit;
    below += is_lit & (uint(light < own) | (uint(light == own) & uint(other < i)));
  }
  if (own > 0.0f && below == lit / 2u) median_light[tile] = own;
  if (lit == 0u && i == first) median_light[tile] = 1.0f;
}
