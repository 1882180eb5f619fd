// Lets the last pilot count towards each lane's light. A group that was given few samples does not trust its pilot the
// more, since that may have missed a small light.
#include "include/geometry.glsl"

PASS(mix_in_pilot, MixInPilot) {
  uint samples = max(group_samples[i / group_size], params.nominal);
  float share = params.worth / (params.worth + float(samples));
  uint term = i * params.layer.stride + params.layer.first;
  Estimate estimate = pilot_estimates[params.first_estimate + i];
  vec4 pilot = vec4(estimate.mean, estimate.variance * share);
  lane_terms[term] = lane_terms[term] * vec4(vec3(1.0f - share), square(1.0f - share)) + pilot * share;
}
