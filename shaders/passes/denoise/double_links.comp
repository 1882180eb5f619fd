// Makes every link twice as long by following it twice, so that a long link is as sure to cross no wall as a short one.
PASS(double_links, NoParameters) {
  Links own = links[i];
  UNROLL for (uint k = 0u; k < 4u; ++k) {
    if (own.to[k] != none) own.to[k] = links[linked_texel(own.to[k])].to[link_direction(own.to[k])];
  }
  doubled_links[i] = own;
}
