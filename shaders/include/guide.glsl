// First-bounce guiding, after Jensen 1995, whose histograms these are, and Rath et al. 2020, whose target they have.
//
// In the square that maps to cosine-weighted directions, irradiance / pi is the plain mean of the radiance L. Drawn
// with the density p, its estimate L / p has the second moment sum(E[L^2] / p) over the bins, and under sum(p) = 1
// that is least for p in proportion to the root of E[L^2]. So a bin keeps the sum of L^2 and its count of rays.
//
// A Hilbert curve runs through the square, so a group's guide is a density along one line, and equal steps in its CDF
// are compact strata for any number of samples (Steigleder and McCool 2003). hilbert_curve holds each cell's
// x | y << 8 in curve order, then the bin at each place of the guide's coarser grid.
#ifndef LIGHTKILN_GUIDE
#define LIGHTKILN_GUIDE

#include "include/random.glsl"

CONSTANT uint cells_per_bin = curve_cells / guide_bins;

// All lanes of a row share one stratum, which keeps their rays coherent, and each takes a different 64th of it, which
// makes neighbours' errors cancel. This maps a lane to its 64th, and back.
uint substratum_key(IN(Job) job, uint row) { return hash(job.seed, job.first_sample + row) & 63u; }
uint reverse_lane(uint lane) { return bitfieldReverse(lane) >> 26u; }

// The CDF of a group's guide at the start of `bin`, which may be guide_bins. The guide `none` is even.
float guide_start(uint guide, uint bin) {
  return guide == none ? float(bin) / float(guide_bins) : guide_cdf[guide * guide_stride + bin];
}

// The bin whose part of the CDF holds `u`, which is in [0, 1).
uint find_bin(uint guide, float u) {
  uint bin = uint(int(u * float(guide_bins)));
  if (guide == none) return bin;
  bin = uint(int(guide_cdf[guide * guide_stride + guide_bins + 1u + bin]));
  // There are as many steps as bins, so whatever the guide, this passes at most one bin on average. The CDF ends in
  // 1, which stops it.
  while (guide_start(guide, bin + 1u) <= u) ++bin;
  return bin;
}

// The cell along the curve for `u`, in a bin whose part of the CDF runs from `start` to `end`. `weight` is one over its
// density.
uint curve_index(uint bin, float start, float end, float u, OUT(float) weight) {
  weight = 1.0f / ((end - start) * float(guide_bins));
  return bin * cells_per_bin + min(uint(int((u - start) * weight * float(curve_cells))), cells_per_bin - 1u);
}

// In the unit square, for an entry of hilbert_curve.
vec2 point_in_cell(uint cell, vec2 jitter) {
  return (vec2(float(int(cell & 255u)), float(int(cell >> 8u))) + jitter) * (1.0f / float(curve_side));
}

#endif
