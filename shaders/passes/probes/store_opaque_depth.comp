// Starts each texel of the sun's map as if nothing but its opaque surface were there.
#include "include/sun_map.glsl"

PASS(store_opaque_depth, Survey) {
  uint code = sun_depth_code(hits[i]);
  sun_map[params.batch.first + i] = code | code << sun_depth_bits;
}
