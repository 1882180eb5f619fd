// Sets the length of the ray queue, or with `mode` 1 of the shadow queue: to `first`, or if that is none, to the
// number of entries appended since this pass last ran.
PASS(open_queue) {
  uint entries = params.first == none ? queues[i].appended : params.first;
  uvec4 queue = uvec4((entries + 63u) / 64u, 1u, 1u, entries);
  if (params.mode == 0u)
    queues[i].rays = queue;
  else
    queues[i].shadows = queue;
  queues[i].appended = 0u;
  queues[i].traced += entries;
}
