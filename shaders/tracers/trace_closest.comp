// Finds where each queued ray stops.
#include "include/queue.glsl"
#include "include/see_through.glsl"
#include "tracers/steps.glsl"

QUEUE_PASS(trace_closest, TraceClosest) {
  uint index = params.first_ray + i;
  if (i == 0u && !HAS(only_later_steps)) count_rays(queues[params.queue].size);
  Hit hit;
  if (HAS(only_first_step)) {
    hit = next_hit(rays[index], 0.0f, false);
  } else if (HAS(only_later_steps)) {
    Hit first = hits[rays[index].slot];
    hit = facing_twin(first);
    if (is_see_through(first) && passes_through(params, index, hit, 0u)) {
      hit = stopping_hit(params, index, first.distance * past_layer, 1u);
    } else if (hit.triangle == first.triangle) {
      return;
    }
  } else {
    hit = stopping_hit(params, index, 0.0f, 0u);
  }
  hits[rays[index].slot] = hit;
}
