// At each vertex that `shade` queued, queues a shadow ray and aims the next one.
#include "include/scattering.glsl"

QUEUE_PASS(scatter, Scatter) {
  uint index = params.first_ray + i;
  LightSample light;
  uint slot;
  vec3 value = scatter_at(index, params.depth, light, slot);
  queue_shadow_ray(params.shadows, rays[index].origin, light, value, slot);
}
