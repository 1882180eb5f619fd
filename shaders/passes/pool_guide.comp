// Adds to a bin's moments those of the same bin in the groups that see much the same.
PASS(pool_guide) {
  uint group = jobs[params.first + i / guide_bins].group;
  uint bin = i % guide_bins;
  GuideSources sources = guide_sources[group];
  vec2 sums = guide_moments[group * guide_bins + bin];
  UNROLL for (int k = 0; k < 4; ++k) sums += guide_moments[sources.groups[k] * guide_bins + bin] * sources.weights[k];
  guide_pooled[group * guide_bins + bin] = sums;
}
