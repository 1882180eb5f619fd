// Adds the light that gets along each shadow ray. No two in the queue share a slot.
#include "include/see_through.glsl"

SHADOW_PASS(trace_shadow) {
  Ray ray = shadow_rays[i];
  results[ray.slot] += shadow_light[i] * vec4(transmittance(ray, shadow_light[i].w), 0.0f);
}
