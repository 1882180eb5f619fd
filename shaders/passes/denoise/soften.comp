// Widens hard edges a little, since a bilinear filter shows a step within one texel as stairs.
#include "include/geometry.glsl"

// The blur's standard deviation in metres: about what the real sun gives a shadow cast from 3 m. More would show as an
// error, so coarser texels keep most of their stairs.
CONSTANT float softness = 0.008f;
// A deviation of half a texel, which halves the stairs' height.
CONSTANT float max_weight = 0.125f;
CONSTANT float least_soft_agreement = 0.9f;

PASS(soften, NoParameters) {
  vec4 value = source_term[i];
  TexelSite site = texel_sites[i];
  vec4 flow = vec4(0.0f);
  UNROLL for (uint k = 0u; k < 4u; ++k) {
    uint link = links[i].to[k];
    if (link == none) continue;
    TexelSite other = texel_sites[linked_texel(link)];
    // Two neighbours of weight w give a variance of 2 w texels squared.
    float weight = min(0.5f * square(softness / max(site.size, other.size)), max_weight);
    if (dot(site.normal, other.normal) > least_soft_agreement)
      flow += (source_term[linked_texel(link)] - value) * weight;
  }
  target_term[i] = value + flow;
}
