// Which texels may be linked within a chart.
#ifndef LIGHTKILN_NEIGHBOURS
#define LIGHTKILN_NEIGHBOURS

#include "include/skim.glsl"

// In texels. Farther apart than this, two only lie together on the page, as across a slit in their chart.
CONSTANT float max_link_length = 3.0f;

// The next texel in a direction, or none.
uint link_candidate(uint index, IN(Texel) texel, uint direction) {
  uint other = texel_at(pixel_of(index) + link_step(direction), texel.chart);
  if (other == none || has(texels[other], texel_covered) != has(texel, texel_covered)) return none;
  float apart = distance(texel_sites[index].origin, texel_sites[other].origin);
  return apart < max_link_length * max(texel_sites[index].size, texel_sites[other].size) ? other : none;
}

#endif
