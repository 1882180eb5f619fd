// Makes each job's guide from its densities.
PASS(sum_guide, NoParameters) {
  uint group = jobs[i].group;
  float total = 0.0f;
  for (uint bin = 0u; bin < guide_bins; ++bin) total += guide_density[group * guide_bins + bin];
  bool learned = total > 1e-30f && total < unlimited;
  float guided = learned ? groups[group].guided_share : 0.0f;
  float even = (1.0f - guided) / float(guide_bins);
  float sum = 0.0f;
  uint next = 0u;
  for (uint bin = 0u; bin < guide_bins; ++bin) {
    guide_cdf[group * guide_stride + bin] = sum;
    sum += even + (learned ? guide_density[group * guide_bins + bin] / total * guided : 0.0f);
    for (; next < guide_bins && float(next) < sum * float(guide_bins); ++next)
      guide_cdf[group * guide_stride + guide_bins + 1u + next] = float(bin);
  }
  guide_cdf[group * guide_stride + guide_bins] = 1.0f;
}
