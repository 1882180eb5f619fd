// Queues, which one pass fills and later ones run over.
#ifndef LIGHTKILN_QUEUE
#define LIGHTKILN_QUEUE

// Returns the new entry's place.
uint append(uint queue) {
  uint index = ADD_IN_BATCH(queues[queue].size, 1u);
  if (index % workgroup_size == 0u) ADD_IN_BATCH(queues[queue].workgroups.x, 1u);
  return index;
}

// For a pass whose thread i fills entry i, of `size`.
void fill(uint queue, uint i, uint size) {
  if (i != 0u) return;
  queues[queue].size = size;
  queues[queue].workgroups.x = (size + workgroup_size - 1u) / workgroup_size;
}

void count_rays(uint count) {
  if (ADD_IN_BATCH(ray_count[0].x, count) + count < count) ADD_IN_BATCH(ray_count[0].y, 1u);
}

#endif
