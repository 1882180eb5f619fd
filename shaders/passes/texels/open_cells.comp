// Lets each cell of the radiance cache stand for all of its squares, unless it is covered.
PASS(open_cells, NoParameters) {
  clear_squares[i] = is_empty(texels[i]) || has(texels[i], texel_covered) ? 0u : 0xFFFFu;
}
