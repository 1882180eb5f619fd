// Adds the squared radiance that a job's rays found in one bin to that bin's moments (sum, count).
// The strata follow the guide's CDF, so a bin's rays are a known run of them, and no atomics are needed.
#include "include/geometry.glsl"
#include "include/guide.glsl"
#include "include/jobs.glsl"

PASS(learn_guide, LearnGuide) {
  Job job = jobs[params.batch.first_job + i / guide_bins];
  uint guide = params.is_guided != 0u ? job.group : none;
  uint bin = i % guide_bins;
  float substrata = float(job.samples * group_size);
  uint end = uint(guide_start(guide, bin + 1u) * substrata + 0.5f);
  for (uint result = 0u; result < params.batch.light_groups; ++result) {
    uint index = (job.group * guide_bins + bin) * params.batch.light_groups + result;
    vec2 sums = guide == none ? vec2(0.0f) : guide_moments[index];
    for (uint k = uint(guide_start(guide, bin) * substrata + 0.5f); k < end; ++k) {
      uint row = k / group_size;
      uint lane = reverse_lane((k % group_size) ^ substratum_key(job, row));
      // Every channel counts alike: by luminance, blue light would get too few rays.
      vec3 light = vec3(results[result_index(first_slot(params.batch, job) + row * group_size + lane, result)]);
      sums += vec2(dot(light, light) / 3.0f, 1.0f);
    }
    guide_moments[index] = sums;
  }
}
