// The eight texels that a step of the denoiser reads round one: along each link, then a quarter turn on from there.
#ifndef LIGHTKILN_TAPS
#define LIGHTKILN_TAPS

// The link that leads to tap k, or none.
uint tap_link(IN(Links) own, uint k) {
  uint link = own.to[k & 3u];
  return k < 4u || link == none ? link : links[linked_texel(link)].to[link_direction(link + 1u)];
}

// A tap's weight is at most a quarter, and is kept in 16 bits of a uvec4.
CONSTANT float weight_steps = 4.0f * 65535.0f;

#endif
