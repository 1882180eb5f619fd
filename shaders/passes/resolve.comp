// Averages each receiver's samples of the jobs from `first` on, and estimates the noise that is left.
#include "include/geometry.glsl"
#include "include/receiver.glsl"

PASS(resolve) {
  Job job = jobs[params.first + i / group_size];
  uint lane = i % group_size;
  uint slot = first_slot(job) + lane;
  // Noise is what differs between like samples: neighbouring strata of directions, or light samples at one point.
  // A hard shadow across the texel is then not taken for noise.
  uint lag = (params.mode & mode_stratified) == 0u && job.samples > points_per_receiver ? points_per_receiver : 1u;

  vec3 sum = vec3(0.0f);
  float hidden = 0.0f;
  float squares = 0.0f;
  for (uint row = 0u; row < job.samples; ++row) {
    vec4 result = results[slot + row * group_size];
    vec3 value = vec3(result) * abs(result.w);
    sum += value;
    hidden += max(-result.w, 0.0f);
    if (row >= lag) {
      vec4 like = results[slot + (row - lag) * group_size];
      // A change of hue is noise too.
      squares += square(luminance(abs(value - vec3(like) * abs(like.w))));
    }
  }

  float samples = float(job.samples);
  uint receiver = job.group * group_size + lane;
  estimates[receiver].mean = sum / samples;
  estimates[receiver].variance =
      job.samples > lag ? squares / (2.0f * (samples - float(lag)) * samples) : square(luminance(sum));
  estimates[receiver].hidden = hidden / samples;
}
