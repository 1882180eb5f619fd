// Adds to a bin's moments those of the same bin in the groups that see much the same.
PASS(pool_guide, NoParameters) {
  uint group = jobs[i / guide_bins].group;
  uint bin = i % guide_bins;
  uvec4 sources = groups[group].guide_sources;
  vec4 trust = groups[group].source_trust;
  vec2 sums = guide_moments[group * guide_bins + bin];
  UNROLL for (int k = 0; k < 4; ++k) sums += guide_moments[sources[k] * guide_bins + bin] * trust[k];
  guide_pooled[group * guide_bins + bin] = sums;
}
