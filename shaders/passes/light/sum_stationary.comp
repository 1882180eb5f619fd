// Sums the direct light, with no shadows, of the lights of a channel.
#include "include/jobs.glsl"
#include "include/lights.glsl"

PASS(sum_stationary, SumStationary) {
  Start start = start_of(params.batch, i);
  vec3 sum = vec3(0.0f);
  for (uint k = 0u; k < params.light_count; ++k) {
    if (lights[k].channel != params.channel) continue;
    LightSample light = sample_any_light(lights[k], start.point.origin, sobol2(start.sample_index, start.seed));
    sum += unshadowed_light(light, unpack_normal(start.point.normal), 1.0f, false);
  }
  results[i] = vec4(sum, 1.0f);
}
