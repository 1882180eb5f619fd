// Gives each demand its samples, at the scale that uses up its tile's budget.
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
  group_samples[i] = uint(int(samples_at(demand, scale, least_samples(budget)) + 0.5f));
}
