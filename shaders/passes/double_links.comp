// Makes every link twice as long by following it twice, so that a long link is as sure to cross no wall as a short one.
// Reads first, source and target.
#include "include/filter_links.glsl"

PASS(double_links) {
  uvec4 links = filter_links[params.source + params.first + i];
  UNROLL for (int k = 0; k < 4; ++k) {
    if (links[k] != none) links[k] = follow_link(params.source, links[k], 0u);
  }
  filter_links[params.target + params.first + i] = links;
}
