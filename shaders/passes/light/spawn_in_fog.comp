// Queues the light of one of some lights that fog at the origin of each of host_rays scatters back along it.
#include "include/lights.glsl"

PASS(spawn_in_fog, SpawnInFog) {
  Ray view = host_rays[params.first_ray + i];
  if (params.first_light == 0u) results[i] = vec4(0.0f);
  uint noise = hash(view.slot, params.first_light);
  LightSample light =
      sample_any_light(lights[params.first_light + noise % params.light_count], view.origin, to_unit2(hash(noise)));
  float phase = henyey_greenstein(dot(light.direction, view.direction), params.anisotropy);
  queue_shadow_ray(params.shadows, view.origin, light, light.weight * (float(params.light_count) * phase), i);
}
