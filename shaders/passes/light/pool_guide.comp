// Adds to a bin's moments those of the same bin in the groups that see much the same. Each light group counts against
// its own light, so a dim one is served as well as a bright one.
PASS(pool_guide, PoolGuide) {
  uint group = jobs[i / guide_bins].group;
  uint bin = i % guide_bins;
  uvec4 sources = groups[group].guide_sources;
  vec4 trust = groups[group].source_trust;
  vec2 pooled = vec2(0.0f);
  for (uint light_group = 0u; light_group < params.light_groups; ++light_group) {
    vec2 sums = guide_moments[(group * guide_bins + bin) * params.light_groups + light_group];
    UNROLL for (int k = 0; k < 4; ++k) sums +=
        guide_moments[(sources[k] * guide_bins + bin) * params.light_groups + light_group] * trust[k];
    float level = params.light_groups > 1u ? light_levels[light_group * params.groups + group] : 1.0f;
    pooled = vec2(pooled.x + sums.x / level / level, sums.y);
  }
  guide_pooled[group * guide_bins + bin] = pooled;
}
