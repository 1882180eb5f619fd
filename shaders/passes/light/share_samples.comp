// Gives each demand its samples, at the scale that uses up its tile's budget, but no more than the denoiser needs.
#include "include/geometry.glsl"
#include "include/sharing.glsl"

// Below this noise, a lone sun's pilot saw no shadow's edge in the group.
CONSTANT float even_sun_noise = 0.005f;

PASS(share_samples, ShareSamples) {
  Budget budget = params.budget;
  Demand demand = demands[i];
  if (i < budget.exact_samplings * budget.groups) {
    group_samples[i] = demand.noise < even_sun_noise ? params.even_sun_samples : points_per_receiver;
    return;
  }
  uint tried = groups[i % budget.groups].tile * tried_scales;
  uint k = 1u;
  while (k + 1u < tried_scales && tried_means[tried + k] <= params.mean_samples) ++k;
  float below = tried_means[tried + k - 1u];
  float past = clamp((params.mean_samples - below) / max(tried_means[tried + k] - below, 1e-20f), 0.0f, 1.0f);
  float scale = mix(tried_scale(budget, k - 1u), tried_scale(budget, k), past);
  // What is saved here goes to no other group: the bake just ends sooner.
  float error = params.smoothed_error * square(groups[i % budget.groups].compactness);
  float enough = error > 0.0f ? max(square(min(demand.noise / error, 1e6f)), few_samples) : unlimited;
  group_samples[i] = uint(int(min(samples_at(demand, scale, least_samples(budget)), enough) + 0.5f));
}
