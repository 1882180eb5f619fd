// Links the neighbours that have nothing in between, both ways.
#include "include/neighbours.glsl"

PASS(link_neighbours, Survey) {
  uint index = params.batch.first + i;
  Texel texel = texels[index];
  if (is_empty(texel)) return;
  UNROLL for (uint direction = 0u; direction < 2u; ++direction) {
    uint other = link_candidate(index, texel, direction);
    if (other == none || is_obstacle(2u * i + direction, texel.chart)) continue;
    links[index].to[direction] = link_to(other, direction);
    links[other].to[opposite(direction)] = link_to(index, opposite(direction));
  }
}
