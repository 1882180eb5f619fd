// Where the sun meets something see-through first, stores that depth and asks how much light gets through it all.
#include "include/lights.glsl"
#include "include/sun_map.glsl"

PASS(store_first_depth, SunSurvey) {
  uint texel = params.batch.first + i;
  uint opaque = sun_map[texel] >> sun_depth_bits;
  uint first = min(sun_depth_code(hits[i]), opaque);
  sun_map[texel] = first | opaque << sun_depth_bits;
  results[i] = vec4(0.0f);
  if (first == opaque) return;
  LightSample light = no_light();
  light.direction = sun_frame[0].direction;
  light.reach = sun_distance(opaque) - 0.25f * sun_frame[0].depth_step;
  queue_shadow_ray(params.shadows, sun_ray_origin(texel), light, vec3(1.0f), i);
}
