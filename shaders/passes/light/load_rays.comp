// Queues the host's rays, but for the gaps between them, whose reach is negative.
#include "include/survey.glsl"

PASS(load_rays, Survey) {
  Ray ray = host_rays[params.batch.first + i];
  if (ray.reach >= 0.0f) aim(params.batch.queue, i, ray.origin, ray.direction, ray.reach);
}
