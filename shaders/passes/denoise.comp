// One a-trous step over the graph of linked texels. filter_light holds a colour and its luminance's variance.
// Two texels give each other the same weight, so light moves between them and none is lost: a firefly is spread out.
// Each half of that buffer goes on with `height` more planes of `width` texels, which take the same weights.
// Reads first, source and target (light), first_row (links), width, height and strength.
#include "include/filter_links.glsl"
#include "include/geometry.glsl"

// How far two texels stand for the same light, from 0 to 1. Only ratios enter, so any exposure gives the same.
float likeness(IN(FilterGuide) a, IN(FilterGuide) b, vec4 light_a, vec4 light_b) {
  float turn = 1.0f - dot(a.normal, b.normal);
  float step_height = dot(a.position - b.position, a.normal + b.normal) / (a.texel_size + b.texel_size);
  float difference = luminance(abs(vec3(light_a) - vec3(light_b)));
  float deviation = sqrt(light_a.w + light_b.w);
  // The cleaner the light already is, the less a blur can gain, and the smaller the differences that are kept.
  float noise =
      params.strength * deviation * sqrt(sqrt(min(deviation / max(luminance(vec3(light_a + light_b)), 1e-30f), 1.0f)));
  float contrast = noise > 0.0f ? min(difference / noise, 100.0f) : 100.0f;
  float unlike = square(contrast) + 12.0f * turn + square(step_height);
  return unlike < 16.0f ? exp(-unlike) : 0.0f;
}

PASS(denoise) {
  uint texel = params.first + i;
  FilterGuide guide = filter_guides[texel];
  vec4 light = filter_light[params.source + texel];
  uvec4 links = filter_links[params.first_row + texel];

  uint others[8];
  float weights[8];
  vec3 flow = vec3(0.0f);
  float own_weight = 1.0f;
  float variance = 0.0f;
  UNROLL for (int k = 0; k < 8; ++k) {
    uint link = links[k & 3];
    if (k >= 4 && link != none) link = follow_link(params.first_row, link, 1u);
    others[k] = link == none ? texel : link >> 2u;
    weights[k] = 0.0f;
    if (link == none) continue;
    vec4 other = filter_light[params.source + others[k]];
    FilterGuide beside = filter_guides[others[k]];
    // Along a strip, a neighbour also takes the share of the corners that are missing.
    bool along_strip = guide.strip_axis == uint(k & 1) && beside.strip_axis == (link & 1u);
    float weight = (k >= 4 ? 0.0625f : along_strip ? 0.25f : 0.125f) * likeness(guide, beside, light, other);
    weights[k] = weight;
    flow += (vec3(other) - vec3(light)) * weight;
    own_weight -= weight;
    variance += other.w * weight * weight;
  }
  filter_light[params.target + texel] = vec4(vec3(light) + flow, variance + light.w * own_weight * own_weight);

  for (uint plane = params.width; plane <= params.height * params.width; plane += params.width) {
    vec4 sum = filter_light[params.source + plane + texel] * own_weight;
    UNROLL for (int k = 0; k < 8; ++k) sum += filter_light[params.source + plane + others[k]] * weights[k];
    filter_light[params.target + plane + texel] = sum;
  }
}
