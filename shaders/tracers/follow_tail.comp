// Takes each vertex that `shade` queued through several bounces in one go. Few paths come this far, and a pass for each
// step would leave a GPU waiting at the barriers between them.
//
// Shadow rays, scattered rays and the layers of both share one search, so threads that are at different steps still
// search together, and the pass fits a GPU's registers.
#include "include/scattering.glsl"
#include "include/see_through.glsl"
#include "include/shading.glsl"

CONSTANT uint at_vertex = 0u;
CONSTANT uint along_shadow_ray = 1u;
CONSTANT uint along_scattered_ray = 2u;

PathStep step_after(IN(FollowTail) params, uint bounces) {
  PathStep step = params.step;
  step.depth += bounces;
  step.bounces_left -= bounces;
  UNROLL for (uint k = 1u; k < kept_cache_levels; ++k) {
    step.cache_level = bounces >= k ? params.deeper_levels[k - 1u] : step.cache_level;
  }
  return step;
}

QUEUE_PASS(follow_tail, FollowTail) {
  uint index = params.first_ray + i;
  uint state = at_vertex;
  uint bounces = 0u;
  uint traced = 0u;
  uint layer = 0u;
  float after = 0.0f;
  while (bounces < tail_bounces) {
    if (state == at_vertex) {
      LightSample light;
      uint slot;
      vec3 value = scatter_at(index, params.step.depth + bounces, light, slot);
      store_shadow_ray(i, rays[index].origin, light, value, slot);
      state = max_component(value) > 0.0f ? along_shadow_ray : along_scattered_ray;
    }
    traced += layer == 0u ? 1u : 0u;
    Ray ray = rays[index];
    if (state == along_shadow_ray) ray = shadow_rays[i];
    Hit hit = next_hit(ray, after, state == along_shadow_ray);
    after = hit.distance * past_layer;

    PathStep step = step_after(params, bounces);
    if (state == along_shadow_ray) {
      layer = shadow_goes_on(i, hit, layer) ? layer + 1u : 0u;
      state = layer == 0u ? along_scattered_ray : state;
    } else {
      TraceClosest tracing;
      tracing.stop = stop_by_chance;
      tracing.depth = step.depth;
      tracing.bounces_left = step.bounces_left;
      bool may_pass = is_see_through(hit) && layer < max_see_through_layers;
      hit = facing_twin(hit);
      layer = may_pass && passes_through(tracing, index, hit, layer) ? layer + 1u : 0u;
      state = layer == 0u ? at_vertex : state;
    }
    after = layer == 0u ? 0.0f : after;

    if (state == at_vertex) {
      Vertex next = shade_hit(step, index, hit);
      store_vertex(index, rays[index].slot, next);
      bounces = next.goes_on ? bounces + 1u : none;
    }
  }
  count_rays(traced);
  if (bounces == none) return;
  uint next_index = params.first_next_ray + append(params.next_queue);
  rays[next_index] = rays[index];
  paths[next_index] = paths[index];
}
