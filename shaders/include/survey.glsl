// Surveys are rays that ask what is where. One pass aims them, `trace_closest` traces them, and another reads the hits.
// Item i of a batch has the slots from i times the most rays of an item on.
#ifndef LIGHTKILN_SURVEY
#define LIGHTKILN_SURVEY

#include "include/queue.glsl"

void aim(uint queue, uint slot, vec3 origin, vec3 direction, float reach) {
  uint index = append(queue);
  rays[index].origin = origin;
  rays[index].reach = reach;
  rays[index].direction = direction;
  rays[index].slot = slot;
}

#endif
