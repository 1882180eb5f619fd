// The rays of the sun's map, which docs/volume-format.md describes.
#ifndef LIGHTKILN_SUN_MAP
#define LIGHTKILN_SUN_MAP

vec3 sun_ray_origin(uint texel) {
  SunFrame frame = sun_frame[0];
  return frame.corner + (frame.right * float(texel % frame.width) + frame.up * float(texel / frame.width));
}

// How far a ray goes until the depth of this code begins.
float sun_distance(uint code) { return sun_frame[0].lead + float(code) * sun_frame[0].depth_step; }

uint sun_depth_code(IN(Hit) hit) {
  if (hit.triangle == none) return sun_depth_codes - 1u;
  float steps = (hit.distance - sun_frame[0].lead) / sun_frame[0].depth_step;
  return uint(int(clamp(steps, 0.0f, float(sun_depth_codes - 1u))));
}

#endif
