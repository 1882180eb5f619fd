// Averages each texel's variance with its neighbours', since one texel's samples say little about it.
// Reads first, source, target and first_row.
#include "include/filter_links.glsl"

PASS(spread_variance) {
  uint texel = params.first + i;
  vec4 light = filter_light[params.source + texel];
  uvec4 links = filter_links[params.first_row + texel];
  float variance = light.w;
  UNROLL for (int k = 0; k < 4; ++k) {
    variance += links[k] == none ? light.w : filter_light[params.source + (links[k] >> 2u)].w;
  }
  filter_light[params.target + texel] = vec4(vec3(light), variance * 0.2f);
}
