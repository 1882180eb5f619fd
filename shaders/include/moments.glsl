// From a receiver's samples in one job to their moments.
#ifndef LIGHTKILN_MOMENTS
#define LIGHTKILN_MOMENTS

#include "include/jobs.glsl"
#include "include/sampling.glsl"

// Bounds the noise of grazing light.
CONSTANT float min_cosine = 0.05f;

// Adds the job's share to those of one lane of its group.
void add_moments(IN(Resolve) params, IN(Job) job, uint lane) {
  vec3 sums[probe_moments];
  UNROLL for (uint k = 0u; k < probe_moments; ++k) sums[k] = vec3(0.0f);
  for (uint row = 0u; row < job.samples; ++row) {
    uint slot = first_slot(params.batch, job) + row * group_size + lane;
    vec4 result = results[result_index(slot, params.result)];
    vec3 value = vec3(result) * abs(result.w);
    vec3 direction = vec3(directions[slot]);
    if (params.basis == basis_surface) {
      sums[0] += direction * luminance(value);
      UNROLL for (int k = 0; k < 3; ++k) sums[k + 1] += value * (direction[k] / max(directions[slot].w, min_cosine));
    } else {
      // The six receivers' densities sum to this over pi: the balance heuristic, for a mean over the sphere.
      value /= 4.0f * (abs(direction.x) + abs(direction.y) + abs(direction.z));
      UNROLL for (uint k = 0u; k < probe_moments; ++k) sums[k] += value * sh_polynomial(k, direction);
    }
  }
  uint first = (job.group * group_size + lane) * params.layer.stride + params.layer.first + 1u;
  UNROLL for (uint k = 0u; k < probe_moments; ++k) {
    if (k < moment_count(params.basis)) lane_terms[first + k] += vec4(sums[k] * (job.share / float(job.samples)), 0.0f);
  }
}

#endif
