// At each vertex that `shade` queued, queues a shadow ray and aims the next one.
#include "include/scattering.glsl"

QUEUE_PASS(scatter, Scatter) {
  uint index = params.first_ray + i;
  LightSample light;
  vec3 value = scatter_at(index, params.depth, light);
  queue_shadow_ray(params.shadows, rays[index].origin, light, value, rays[index].slot);
}
