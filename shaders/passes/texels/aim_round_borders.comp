// Skims round each texel, since whatever reaches into one crosses its border.
#include "include/skim.glsl"

PASS(aim_round_borders, Survey) {
  uint index = params.batch.first + i;
  Texel texel = texels[index];
  if (is_empty(texel)) return;
  TexelSite middle = texel_sites[index];
  Ground ground = ground_at(index, texel, anchor_of(texel));
  Site first = outermost_site(ground, texel, middle.origin, vec2(0.0f));
  Site from = first;
  for (uint k = 0u; k < 3u; ++k) {
    Site to = outermost_site(ground, texel, middle.origin, vec2(k < 2u ? 1.0f : 0.0f, k > 0u ? 1.0f : 0.0f));
    skim(params.batch.queue, 4u * i + k, from, to, middle.size);
    from = to;
  }
  skim(params.batch.queue, 4u * i + 3u, from, first, middle.size);
}
