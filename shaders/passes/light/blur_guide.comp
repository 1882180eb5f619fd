// A bin's density is the root mean square of the radiance in and around it: the blur covers the edges of a bright
// opening that the few rays so far have missed.
#include "include/guide.glsl"

// How much a bin takes from those beside it.
CONSTANT float guide_blur = 0.25f;

PASS(blur_guide, NoParameters) {
  uint first = jobs[i / guide_bins].group * guide_bins;
  uint bin = i % guide_bins;
  uint cell = hilbert_curve[bin * cells_per_bin];
  ivec2 center = ivec2(int(cell & 255u), int(cell >> 8u)) / int(curve_side / guide_side);
  vec2 sums = vec2(0.0f);
  UNROLL for (int y = -1; y <= 1; ++y) {
    UNROLL for (int x = -1; x <= 1; ++x) {
      ivec2 place = clamp(center + ivec2(x, y), ivec2(0), ivec2(int(guide_side) - 1));
      float weight = (x == 0 ? 1.0f : guide_blur) * (y == 0 ? 1.0f : guide_blur);
      sums += guide_pooled[first + hilbert_curve[curve_cells + uint(place.y) * guide_side + uint(place.x)]] * weight;
    }
  }
  guide_density[first + bin] = sqrt(sums.x / max(sums.y, 1e-6f));
}
