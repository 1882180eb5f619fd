// Sums the direct light, with no shadows, of those among the first `source` lights that have the channel `mode`.
#include "include/lights.glsl"
#include "include/receiver.glsl"

PASS(sum_stationary) {
  Start start = start_of(i);
  vec3 sum = vec3(0.0f);
  for (uint k = 0u; k < params.source; ++k) {
    if (lights[k].channel != params.mode) continue;
    LightSample light = sample_any_light(lights[k], start.point.origin, sobol2(start.sample_index, start.seed));
    sum += unshadowed_light(light, unpack_normal(start.point.normal), 1.0f, false);
  }
  results[i] = vec4(sum, 1.0f);
}
