// Filters another term with the weights that a step of `denoise` kept.
#include "include/taps.glsl"

PASS(repeat_step, NoParameters) {
  vec4 value = source_term[i];
  Links own = links[i];
  uvec4 kept = tap_weights[i];
  vec4 flow = vec4(0.0f);
  UNROLL for (uint k = 0u; k < 8u; ++k) {
    uint weight = (kept[int(k / 2u)] >> (16u * (k % 2u))) & 0xFFFFu;
    if (weight != 0u) flow += (source_term[linked_texel(tap_link(own, k))] - value) * float(int(weight));
  }
  target_term[i] = value + flow * (1.0f / weight_steps);
}
