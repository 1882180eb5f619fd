// Samples one source for each slot, and queues its shadow ray.
#include "include/jobs.glsl"
#include "include/lights.glsl"

void queue_sample(IN(SpawnLight) params, uint slot, IN(Point) point, vec3 normal, LightSample light) {
  results[slot] = vec4(0.0f, 0.0f, 0.0f, 1.0f);
  float height = dot(light.direction, unpack_normal(point.face_normal));
  vec3 value = unshadowed_light(light, normal, 1.0f, height >= 0.0f);
  if (light.stationary && params.counts_stationary == 0u) value = vec3(0.0f);
  if (light.is_first_sun && params.omits_first_sun != 0u) value = vec3(0.0f);

  if (params.keeps_directions != 0u) directions[slot] = vec4(light.direction, dot(light.direction, normal));
  vec3 origin = lifted_origin(point, light);
  queue_shadow_ray(params.shadows, origin, light, value, slot);
}

PASS(spawn_light, SpawnLight) {
  Start start = start_of(params.batch, i);
  vec3 normal = unpack_normal(start.point.normal);
  vec2 u = sobol2(start.sample_index, start.seed);
  queue_sample(params, i, start.point, normal, sample_light(params.source, start.point.origin, normal, u));
}
