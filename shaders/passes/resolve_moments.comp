// Averages the moments of the basis `width` over each receiver's samples of the jobs from `first` on.
#include "include/receiver.glsl"
#include "include/sampling.glsl"

// Bounds the noise of grazing light.
CONSTANT float min_cosine = 0.05f;

PASS(resolve_moments) {
  Job job = jobs[params.first + i / group_size];
  uint lane = i % group_size;
  vec3 sums[probe_moments];
  UNROLL for (uint k = 0u; k < probe_moments; ++k) sums[k] = vec3(0.0f);
  for (uint row = 0u; row < job.samples; ++row) {
    uint slot = first_slot(job) + row * group_size + lane;
    vec3 value = vec3(results[slot]) * abs(results[slot].w);
    vec3 direction = vec3(directions[slot]);
    if (params.width == basis_surface) {
      sums[0] += direction * luminance(value);
      UNROLL for (int k = 0; k < 3; ++k) sums[k + 1] += value * (direction[k] / max(directions[slot].w, min_cosine));
    } else {
      // The six receivers' densities sum to this over pi: the balance heuristic, for a mean over the sphere.
      value /= 4.0f * (abs(direction.x) + abs(direction.y) + abs(direction.z));
      UNROLL for (uint k = 0u; k < probe_moments; ++k) sums[k] += value * sh_polynomial(k, direction);
    }
  }
  uint count = params.width == basis_surface ? surface_moments : probe_moments;
  UNROLL for (uint k = 0u; k < probe_moments; ++k) {
    if (k < count) moments[(job.group * group_size + lane) * count + k] = vec4(sums[k] / float(job.samples), 0.0f);
  }
}
