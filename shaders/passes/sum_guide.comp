// Makes each job's guide from its densities. A share of the samples stays unguided, which bounds the weights.
PASS(sum_guide) {
  uint group = jobs[params.first + i].group;
  float total = 0.0f;
  for (uint bin = 0u; bin < guide_bins; ++bin) total += guide_density[group * guide_bins + bin];
  bool learned = total > 1e-30f && total < unlimited;
  float even = (learned ? unguided_share : 1.0f) / float(guide_bins);
  float sum = 0.0f;
  uint next = 0u;
  for (uint bin = 0u; bin < guide_bins; ++bin) {
    guide_cdf[group * guide_stride + bin] = sum;
    sum += even + (learned ? guide_density[group * guide_bins + bin] / total * (1.0f - unguided_share) : 0.0f);
    for (; next < guide_bins && float(next) < sum * float(guide_bins); ++next)
      guide_cdf[group * guide_stride + guide_bins + 1u + next] = float(bin);
  }
  guide_cdf[group * guide_stride + guide_bins] = 1.0f;
}
