// One ray for each texel of the sun's map.
#include "include/sun_map.glsl"
#include "include/survey.glsl"

PASS(aim_from_sun, Survey) {
  aim(params.batch.queue, i, sun_ray_origin(params.batch.first + i), sun_frame[0].direction,
      sun_distance(sun_depth_codes));
}
