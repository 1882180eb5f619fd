// Averages each receiver's samples of the jobs from `first` on, and estimates the noise that is left.
#include "include/geometry.glsl"
#include "include/receiver.glsl"

PASS(resolve) {
  Job job = jobs[params.first + i / group_size];
  uint lane = i % group_size;
  uint slot = first_slot(job) + lane;
  // Noise is what differs between like runs of samples: neighbouring strata of directions, or whole sets of light
  // samples, which each cover the texel and the lamps evenly. A hard shadow is then not taken for noise.
  bool in_sets = (params.mode & mode_stratified) == 0u && job.samples >= 2u * points_per_receiver;
  uint run_length = in_sets ? points_per_receiver : 1u;

  vec3 sum = vec3(0.0f);
  vec3 run = vec3(0.0f);
  vec3 last_run = vec3(0.0f);
  float hidden = 0.0f;
  float squares = 0.0f;
  for (uint row = 0u; row < job.samples; ++row) {
    vec4 result = results[slot + row * group_size];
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
  uint receiver = job.group * group_size + lane;
  estimates[receiver].mean = sum / samples;
  estimates[receiver].variance = compared > 0.0f ? squares / (2.0f * compared * samples) : square(luminance(sum));
  estimates[receiver].hidden = hidden / samples;
}
