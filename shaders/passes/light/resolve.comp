// Adds each job's share to the light and the moments of its group's lanes.
#include "include/estimate.glsl"
#include "include/moments.glsl"

PASS(resolve, Resolve) {
  Job job = jobs[params.batch.first_job + i / group_size];
  uint lane = job.group * group_size + i % group_size;
  Estimate estimate = estimate_of(params.batch, job, i % group_size, params.result, params.in_strata != 0u);
  float least = square(params.basis_noise * luminance(estimate.mean)) / float(job.samples);
  float variance = params.is_exact != 0u ? 0.0f : max(estimate.variance, least);
  lane_terms[lane * params.layer.stride + params.layer.first] += vec4(estimate.mean, variance * job.share) * job.share;
  if (params.result == 0u) lane_hidden[lane] += estimate.hidden * job.share;
  if (params.basis != basis_none) add_moments(params, job, i % group_size);
}
