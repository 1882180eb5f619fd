// The mean number of samples that a tile's demands would take at one scale.
#include "include/sharing.glsl"

PASS(try_scales, Budget) {
  uint first = tile_starts[i / tried_scales];
  uint end = tile_starts[i / tried_scales + 1u];
  float scale = tried_scale(params, i % tried_scales);
  float least = least_samples(params);
  float total = 0.0f;
  for (uint sampling = params.exact_samplings; sampling < params.samplings; ++sampling) {
    for (uint group = first; group < end; ++group)
      total += samples_at(demands[sampling * params.groups + group], scale, least);
  }
  tried_means[i] = total / float(max((params.samplings - params.exact_samplings) * (end - first), 1u));
}
