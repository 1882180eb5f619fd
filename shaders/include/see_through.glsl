// Rays through surfaces that let light pass, over any tracer's
//   Hit next_hit(Ray ray, float after, bool any_opaque)
// which gives the nearest hit, passing over see-through triangles up to the distance `after`. With `any_opaque` it
// may give any opaque hit instead.
#ifndef LIGHTKILN_SEE_THROUGH
#define LIGHTKILN_SEE_THROUGH

#include "include/material.glsl"
#include "include/random.glsl"
#include "include/twins.glsl"

CONSTANT uint max_see_through_layers = 128u;
// Two triangles both report a ray through their shared edge; this step makes it one layer.
CONSTANT float past_layer = 1.00001f;

bool is_see_through(IN(Hit) hit) {
  return HAS(feature_see_through) && hit.triangle != none &&
         (hit.triangle & ~hit_back_face) >= constants[0].first_see_through;
}

bool has_flag(uint triangle, uint flag) { return (materials[triangles[triangle].material].flags & flag) != 0u; }

// Whether the ray at `index` in the queue goes on through a see-through hit. If so, its path takes the tint.
bool passes_through(IN(TraceClosest) params, uint index, IN(Hit) hit, uint layer) {
  uint triangle = hit.triangle & ~hit_back_face;
  if (params.stop == stop_at_any) return false;
  bool shadowless = has_flag(triangle, material_no_shadow);
  if (params.stop == stop_at_opaque) return shadowless || passage_at(triangle, hit.barycentric, vec2(0.5f)).w > 0.01f;
  uint seed = hash(hash(paths[index].seed, paths[index].sample_index), params.depth * max_see_through_layers + layer);
  vec4 passage = passage_at(triangle, hit.barycentric, to_unit2(hash(seed)));
  if (shadowless) {
    // It passes all light and reflects some too, so the path does one or the other, with more weight.
    bool reflects = params.bounces_left > 0u && !has_flag(triangle, material_no_bounce) &&
                    (hit.triangle == triangle || has_flag(triangle, material_double_sided));
    float stopping = reflects ? 0.5f * (1.0f - passage.w) : 0.0f;
    bool passes = to_unit(seed) >= stopping;
    paths[index].beta *= passes ? 1.0f / (1.0f - stopping) : 2.0f;
    return passes;
  }
  if (to_unit(seed) >= passage.w) return false;
  paths[index].beta *= vec3(passage) / passage.w;
  return true;
}

// The surface where the ray at `index` stops, starting from the distance `after`.
Hit stopping_hit(IN(TraceClosest) params, uint index, float after, uint first_layer) {
  for (uint layer = first_layer;; ++layer) {
    // Read for each layer, so that it takes no registers while the material does.
    Hit hit = next_hit(rays[index], after, false);
    Hit facing = facing_twin(hit);
    if (!is_see_through(hit) || layer == max_see_through_layers || !passes_through(params, index, facing, layer))
      return facing;
    after = hit.distance * past_layer;
  }
}

// The share of its light that the shadow ray at `index` takes through a see-through hit.
vec3 shadow_passage(uint index, IN(Hit) hit) {
  uint triangle = hit.triangle & ~hit_back_face;
  bool is_within_bulb = shadow_rays[index].reach - hit.distance < shadow_light[index].w;
  if (has_flag(triangle, material_no_shadow | (is_within_bulb ? material_holds_lamp : 0u))) return vec3(1.0f);
  vec2 u = to_unit2(hash(floatBitsToUint(hit.barycentric.x), floatBitsToUint(hit.barycentric.y)));
  return vec3(passage_at(triangle, hit.barycentric, u));
}

void deliver_shadow_light(uint index) { results[shadow_rays[index].slot] += vec4(vec3(shadow_light[index]), 0.0f); }

// Whether the shadow ray at `index` goes on past `hit`. If it has arrived, this adds its light.
bool shadow_goes_on(uint index, IN(Hit) hit, uint layer) {
  if (hit.triangle == none) deliver_shadow_light(index);
  if (!is_see_through(hit) || layer + 1u == max_see_through_layers) return false;
  vec4 light = shadow_light[index] * vec4(shadow_passage(index, hit), 1.0f);
  shadow_light[index] = light;
  return max_component(vec3(light)) > 0.0f;
}

// Along the shadow ray at `index` in the queue.
vec3 transmittance(uint index) {
  vec3 passed = vec3(1.0f);
  float after = 0.0f;
  for (uint layer = 0u; layer < max_see_through_layers; ++layer) {
    Hit hit = next_hit(shadow_rays[index], after, true);
    if (hit.triangle == none) return passed;
    if (!is_see_through(hit)) break;
    passed *= shadow_passage(index, hit);
    if (max_component(passed) == 0.0f) break;
    after = hit.distance * past_layer;
  }
  return vec3(0.0f);
}

#endif
