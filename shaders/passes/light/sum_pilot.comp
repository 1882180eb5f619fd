// Averages a pilot's estimates over each group.
#include "include/geometry.glsl"

PASS(sum_pilot, SumPilot) {
  vec3 sums = vec3(0.0f);
  for (uint lane = i * group_size; lane < (i + 1u) * group_size; ++lane) {
    Estimate estimate = pilot_estimates[params.first_estimate + lane];
    sums += vec3(luminance(estimate.mean), estimate.variance * float(params.samples), estimate.hidden);
  }
  sums /= float(group_size);
  group_light[i] = (params.first_pilot == 0u ? 0.0f : group_light[i]) + sums.x;
  group_pilots[params.first_pilot + i].sample_variance = sums.y;
  group_pilots[params.first_pilot + i].hidden = sums.z;
}
