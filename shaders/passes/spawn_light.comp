// Samples the kind of light in `mode` for each slot, and queues its shadow ray. Stationary lights count `strength`
// times. Reads width, the basis.
#include "include/lights.glsl"
#include "include/receiver.glsl"

PASS(spawn_light) {
  Start start = start_of(i);
  results[i] = vec4(0.0f, 0.0f, 0.0f, 1.0f);
  vec3 normal = unpack_normal(start.point.normal);
  vec3 origin = start.point.origin;
  LightSample light = sample_light(params.mode, origin, normal, sobol2(start.sample_index, start.seed));
  float height = dot(light.direction, unpack_normal(start.point.face_normal));
  vec3 value = unshadowed_light(light, normal, 1.0f, height >= 0.0f) * (light.stationary ? params.strength : 1.0f);

  if (params.width != basis_none) directions[i] = vec4(light.direction, dot(light.direction, normal));
  origin = lifted_origin(start.point, light);
  queue_shadow_ray(origin, light, value, i);
}
