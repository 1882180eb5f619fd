// One a-trous step over the graph of linked texels, which keeps its weights for `repeat_step`. A term holds a colour
// and its luminance's variance. lightmap/denoise.hpp has the derivation.
#include "include/geometry.glsl"
#include "include/taps.glsl"

// Scales the difference, in standard deviations, that is taken for detail rather than noise.
CONSTANT float noise_tolerance = 18.0f;
// Normals 23 degrees apart share 1 / e as much.
CONSTANT float turn_cost = 12.0f;
// The weights of the 3 x 3 binomial kernel.
CONSTANT float side_weight = 0.125f;
CONSTANT float corner_weight = 0.0625f;

// How far two texels stand for the same light, from 0 to 1. Only ratios enter, so any exposure gives the same.
float likeness(IN(TexelSite) a, IN(TexelSite) b, vec4 light_a, vec4 light_b) {
  float turn = 1.0f - dot(a.normal, b.normal);
  float step_height = dot(a.origin - b.origin, a.normal + b.normal) / (a.size + b.size);
  float difference = luminance(abs(vec3(light_a) - vec3(light_b)));
  float deviation = sqrt(light_a.w + light_b.w);
  // The cleaner the light already is, the less a blur can gain, and the smaller the differences that are kept.
  float noise =
      noise_tolerance * deviation * sqrt(sqrt(min(deviation / max(luminance(vec3(light_a + light_b)), 1e-30f), 1.0f)));
  float contrast = noise > 0.0f ? min(difference / noise, 100.0f) : 100.0f;
  float unlike = square(contrast) + turn_cost * turn + square(step_height);
  return unlike < 16.0f ? exp(-unlike) : 0.0f;
}

PASS(denoise, NoParameters) {
  TexelSite site = texel_sites[i];
  vec4 light = source_term[i];
  Links own = links[i];
  uint bits = texels[i].bits;

  uvec4 kept = uvec4(0u);
  vec3 flow = vec3(0.0f);
  float own_weight = 1.0f;
  float variance = 0.0f;
  UNROLL for (uint k = 0u; k < 8u; ++k) {
    uint link = tap_link(own, k);
    if (link == none) continue;
    uint tap = linked_texel(link);
    vec4 other = source_term[tap];
    // Along a strip, a neighbour also takes the share of the corners that are missing.
    bool along_strip =
        k < 4u && (bits & texel_strip_x << (k & 1u)) != 0u && has(texels[tap], texel_strip_x << (link & 1u));
    float weight = (k >= 4u       ? corner_weight
                    : along_strip ? side_weight + 2.0f * corner_weight
                                  : side_weight) *
                   likeness(site, texel_sites[tap], light, other);
    kept[int(k / 2u)] |= uint(int(min(weight * weight_steps + 0.5f, 65535.0f))) << (16u * (k % 2u));
    flow += (vec3(other) - vec3(light)) * weight;
    own_weight -= weight;
    variance += other.w * weight * weight;
  }
  target_term[i] = vec4(vec3(light) + flow, variance + light.w * own_weight * own_weight);
  tap_weights[i] = kept;
}
