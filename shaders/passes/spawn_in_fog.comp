// Queues the light that fog at the origin of each of survey_rays, from `first` on, scatters back along it. The lights
// from `source` up to `target` take turns, and `strength` is the anisotropy.
#include "include/lights.glsl"

PASS(spawn_in_fog) {
  Ray view = survey_rays[params.first + i];
  if (params.source == 0u) results[i] = vec4(0.0f);
  uint noise = hash(view.slot, params.source);
  uint choices = params.target - params.source;
  LightSample light = sample_any_light(lights[params.source + noise % choices], view.origin, to_unit2(hash(noise)));
  queue_shadow_ray(
      view.origin, light,
      light.weight * (float(choices) * henyey_greenstein(dot(light.direction, view.direction), params.strength)), i);
}
