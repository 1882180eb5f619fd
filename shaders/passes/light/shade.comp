// Adds what each ray found, and queues the paths that go on for `scatter`.
#include "include/shading.glsl"

QUEUE_PASS(shade, Shade) {
  uint slot = rays[params.first_ray + i].slot;
  Vertex next = shade_hit(params.step, params.first_ray + i, hits[slot]);
  // The weight's sign records that the receiver saw the back of a face.
  if (params.step.depth == 0u && hits[slot].triangle != none && (hits[slot].triangle & hit_back_face) != 0u) {
    for (uint k = 0u; k < light_group_count(); ++k) results[result_index(slot, k)].w *= -1.0f;
  }
  if (next.goes_on) store_vertex(params.first_next_ray + append(params.next_queue), slot, next);
}
