// Skims from each texel to the next along +x and +y.
#include "include/neighbours.glsl"

PASS(aim_at_neighbours, Survey) {
  uint index = params.batch.first + i;
  Texel texel = texels[index];
  if (is_empty(texel)) return;
  Site middle = middle_of(index);
  for (uint direction = 0u; direction < 2u; ++direction) {
    uint other = link_candidate(index, texel, direction);
    if (other != none) skim(params.batch.queue, 2u * i + direction, middle, middle_of(other), texel_sites[index].size);
  }
}
