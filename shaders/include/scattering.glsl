// At a vertex of a path: one sample of the lights, and the next direction.
#ifndef LIGHTKILN_SCATTERING
#define LIGHTKILN_SCATTERING

#include "include/lights.glsl"

// Picks one kind of light evenly, and rescales `u`.
uint pick_light_kind(INOUT(float) u) {
  uint kinds = light_kinds();
  u *= float(bitCount(kinds));
  UNROLL for (int k = 0; k < 2; ++k) {
    if (u >= 1.0f && bitCount(kinds) > 1) {
      u -= 1.0f;
      kinds &= kinds - 1u;
    }
  }
  u = min(u, 0.99999994f);
  return kinds & ~(kinds - 1u);
}

// Aims the ray at `index`. Returns what `light` adds if nothing is in its way.
vec3 scatter_at(uint index, uint depth, OUT(LightSample) light) {
  vec3 origin = rays[index].origin;
  Path path = paths[index];
  vec3 normal = unpack_normal(path.normal);
  uint seed = hash(path.seed, depth);

  vec3 local = cosine_direction(sobol2(path.sample_index, seed));
  rays[index].direction = from_frame(local, any_tangent(normal), normal);
  rays[index].reach = unlimited;
  paths[index].pdf = local.z / pi;

  light = no_light();
  if (light_kinds() == 0u) return vec3(0.0f);
  float choice = to_unit(hash(seed, path.sample_index));
  uint kind = pick_light_kind(choice);
  vec2 u = kind == feature_suns && !HAS(feature_fixtures) ? vec2(choice) : sobol2(path.sample_index, hash(seed));
  light = sample_light(kind, origin, normal, u);
  return path.beta * unshadowed_light(light, normal, kind_probability(depth), true);
}

#endif
