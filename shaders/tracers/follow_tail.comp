// Takes each vertex that `shade` queued through several bounces in one go. Few paths come this far, and a pass for each
// step would leave a GPU waiting at the barriers between them.
#include "include/scattering.glsl"
#include "include/see_through.glsl"
#include "include/shading.glsl"

QUEUE_PASS(follow_tail, FollowTail) {
  uint index = params.first_ray + i;
  uint traced = 0u;
  for (uint turn = 0u; turn < tail_bounces; ++turn) {
    PathStep step = params.step;
    step.depth += turn;
    step.bounces_left -= turn;
    UNROLL for (uint k = 1u; k < kept_cache_levels; ++k) {
      if (turn >= k) step.cache_level = params.deeper_levels[k - 1u];
    }
    LightSample light;
    vec3 value = scatter_at(index, step.depth, light);
    if (max_component(value) > 0.0f) {
      store_shadow_ray(i, rays[index].origin, light, value, rays[index].slot);
      vec3 passed = transmittance(i);
      results[rays[index].slot] += shadow_light[i] * vec4(passed, 0.0f);
      ++traced;
    }
    TraceClosest tracing;
    tracing.stop = stop_by_chance;
    tracing.depth = step.depth;
    tracing.bounces_left = step.bounces_left;
    Vertex next = shade_hit(step, index, stopping_hit(tracing, index, 0.0f, 0u));
    ++traced;
    if (!next.goes_on) break;
    store_vertex(turn + 1u < tail_bounces ? index : params.first_next_ray + append(params.next_queue), rays[index].slot,
                 next);
  }
  count_rays(traced);
}
