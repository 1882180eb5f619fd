// Adds the light that gets along each shadow ray. No two in the queue share a slot.
#include "include/queue.glsl"
#include "include/see_through.glsl"
#include "tracers/steps.glsl"

QUEUE_PASS(trace_shadow, TraceShadow) {
  if (i == 0u && !HAS(only_later_steps)) count_rays(queues[params.queue].size);
  vec3 passed = vec3(1.0f);
  if (HAS(only_first_step)) {
    uint met = next_hit(shadow_rays[i], 0.0f, true).triangle;
    hits[shadow_rays[i].slot].triangle = met;
    if (met != none) return;
  } else {
    if (HAS(only_later_steps) && !is_see_through(hits[shadow_rays[i].slot])) return;
    passed = transmittance(i);
  }
  results[shadow_rays[i].slot] += shadow_light[i] * vec4(passed, 0.0f);
}
