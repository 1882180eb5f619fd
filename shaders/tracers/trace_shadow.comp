// Adds the light that gets along each shadow ray. No two in the queue share a slot.
#include "include/queue.glsl"
#include "include/see_through.glsl"

QUEUE_PASS(trace_shadow, TraceShadow) {
  if (i == 0u) count_rays(queues[params.queue].size);
  vec3 passed = transmittance(i);
  results[shadow_rays[i].slot] += shadow_light[i] * vec4(passed, 0.0f);
}
