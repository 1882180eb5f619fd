// Averages each texel's variance with its neighbours', since one texel's samples say little about it.
PASS(spread_variance, NoParameters) {
  vec4 light = source_term[i];
  float variance = light.w;
  UNROLL for (uint k = 0u; k < 4u; ++k) {
    uint link = links[i].to[k];
    variance += link == none ? light.w : source_term[linked_texel(link)].w;
  }
  target_term[i] = vec4(vec3(light), variance / 5.0f);
}
