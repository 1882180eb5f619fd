// Finds where each queued ray stops.
#include "include/queue.glsl"
#include "include/see_through.glsl"

QUEUE_PASS(trace_closest, TraceClosest) {
  if (i == 0u) count_rays(queues[params.queue].size);
  Hit hit = stopping_hit(params, params.first_ray + i, 0.0f, 0u);
  hits[rays[params.first_ray + i].slot] = hit;
}
