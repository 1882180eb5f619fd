// Tests each slot's view of the nearest light of a channel that reaches the point. Where there is none, it is open.
#include "include/jobs.glsl"
#include "include/lights.glsl"

PASS(spawn_mask, SpawnMask) {
  Start start = start_of(params.batch, i);
  uint chosen = none;
  float least = mask_reach_share;
  for (uint k = 0u; k < params.light_count; ++k) {
    if (params.channel != none && lights[k].channel != params.channel) continue;
    float share = length(start.point.origin - vec3(lights[k].reach)) / lights[k].reach.w;
    chosen = share < least ? k : chosen;
    least = min(least, share);
  }
  results[i] = vec4(vec3(chosen == none ? 1.0f : 0.0f), 1.0f);
  if (chosen == none) return;

  LightData lamp = lights[chosen];
  vec2 u = sobol2(start.sample_index, start.seed);
  // Every sample must land on the light, so a disc is tested over the square of its area.
  if (lamp.type == light_disc) lamp.half_size *= 0.886f;
  LightSample light = sample_any_light(lamp, start.point.origin, u);
  // Nothing behind a panel sees it.
  if (lamp.type != light_directional && light.reach == unlimited) return;
  vec3 origin = lifted_origin(start.point, light);
  queue_shadow_ray(params.shadows, origin, light, vec3(1.0f), i);
}
