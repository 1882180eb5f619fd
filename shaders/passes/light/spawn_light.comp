// Samples one kind of light for each slot, and queues its shadow ray.
#include "include/jobs.glsl"
#include "include/lights.glsl"

PASS(spawn_light, SpawnLight) {
  Start start = start_of(params.batch, i);
  results[i] = vec4(0.0f, 0.0f, 0.0f, 1.0f);
  vec3 normal = unpack_normal(start.point.normal);
  vec3 origin = start.point.origin;
  LightSample light = sample_light(params.kind, origin, normal, sobol2(start.sample_index, start.seed));
  float height = dot(light.direction, unpack_normal(start.point.face_normal));
  vec3 value = unshadowed_light(light, normal, 1.0f, height >= 0.0f);
  if (light.stationary && params.counts_stationary == 0u) value = vec3(0.0f);
  if (light.is_first_sun && params.omits_first_sun != 0u) value = vec3(0.0f);

  if (params.keeps_directions != 0u) directions[i] = vec4(light.direction, dot(light.direction, normal));
  origin = lifted_origin(start.point, light);
  queue_shadow_ray(params.shadows, origin, light, value, i);
}
