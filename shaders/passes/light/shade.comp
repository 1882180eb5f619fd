// Adds what each ray found, and queues the paths that go on for `scatter`.
#include "include/shading.glsl"

QUEUE_PASS(shade, Shade) {
  uint slot = rays[params.first_ray + i].slot;
  Vertex next = shade_hit(params.step, params.first_ray + i, hits[slot]);
  if (next.goes_on) store_vertex(params.first_next_ray + append(params.next_queue), slot, next);
}
