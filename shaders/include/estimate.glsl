// From a receiver's samples in one job to their mean and its noise.
#ifndef LIGHTKILN_ESTIMATE
#define LIGHTKILN_ESTIMATE

#include "include/geometry.glsl"
#include "include/jobs.glsl"

// Noise is what differs between like runs of samples: neighbouring strata of directions, or whole sets of light
// samples, which each cover the texel and the lamps evenly. A hard shadow is then not taken for noise. Two like runs
// differ by twice the variance of one (von Neumann 1941).
Estimate estimate_of(IN(JobBatch) batch, IN(Job) job, uint lane, uint which, bool in_strata) {
  uint first = result_index(first_slot(batch, job) + lane, which);
  bool in_sets = !in_strata && job.samples >= 2u * points_per_receiver;
  uint run_length = in_sets ? points_per_receiver : 1u;

  vec3 sum = vec3(0.0f);
  vec3 run = vec3(0.0f);
  vec3 last_run = vec3(0.0f);
  float hidden = 0.0f;
  float squares = 0.0f;
  for (uint row = 0u; row < job.samples; ++row) {
    vec4 result = results[first + row * group_size];
    vec3 value = vec3(result) * abs(result.w);
    sum += value;
    run += value;
    hidden += max(-result.w, 0.0f);
    if (in_sets && (row + 1u) % points_per_receiver != 0u) continue;
    // A change of hue is noise too.
    if (row >= run_length) squares += square(luminance(abs(run - last_run)));
    last_run = run;
    run = vec3(0.0f);
  }

  float samples = float(job.samples);
  float compared = float((job.samples / run_length - 1u) * run_length);
  Estimate estimate;
  estimate.mean = sum / samples;
  estimate.variance = compared > 0.0f ? squares / (2.0f * compared * samples) : square(luminance(sum));
  estimate.hidden = hidden / samples;
  UNROLL for (int k = 0; k < 3; ++k) estimate.padding[k] = 0u;
  return estimate;
}

#endif
