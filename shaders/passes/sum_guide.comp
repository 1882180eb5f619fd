// Makes each job's CDF from its densities. The share `strength` of the samples stays unguided, which bounds the
// weights.
PASS(sum_guide) {
  uint group = jobs[params.first + i].group;
  float total = 0.0f;
  for (uint bin = 0u; bin < guide_bins; ++bin) total += guide_density[group * guide_bins + bin];
  bool learned = total > 1e-30f && total < unlimited;
  float even = (learned ? params.strength : 1.0f) / float(guide_bins);
  float sum = 0.0f;
  for (uint bin = 0u; bin < guide_bins; ++bin) {
    guide_cdf[group * (guide_bins + 1u) + bin] = sum;
    sum += even + (learned ? guide_density[group * guide_bins + bin] / total * (1.0f - params.strength) : 0.0f);
  }
  guide_cdf[group * (guide_bins + 1u) + guide_bins] = 1.0f;
}
