// At a vertex of a path: one sample of the lights, and the next direction.
#ifndef LIGHTKILN_SCATTERING
#define LIGHTKILN_SCATTERING

#include "include/lights.glsl"
#include "include/results.glsl"

// Aims the ray at `index`. Returns what `light` adds to the result at `slot` if nothing is in its way.
vec3 scatter_at(uint index, uint depth, OUT(LightSample) light, OUT(uint) slot) {
  vec3 origin = rays[index].origin;
  Path path = paths[index];
  vec3 normal = unpack_normal(path.normal);
  uint seed = hash(path.seed, depth);

  vec3 local = cosine_direction(sobol2(path.sample_index, seed));
  rays[index].direction = from_frame(local, any_tangent(normal), normal);
  rays[index].reach = unlimited;
  paths[index].pdf = local.z / pi;

  light = no_light();
  slot = rays[index].slot;
  if (source_count() == 0u) return vec3(0.0f);
  float choice = to_unit(hash(seed, path.sample_index)) * float(source_count());
  uint chosen = min(uint(int(choice)), source_count() - 1u);
  LightSource source = constants[0].sources[chosen];
  slot = result_index(slot, source.light_group);
  vec2 u = source.kind == feature_suns && !HAS(feature_fixtures) ? vec2(min(choice - float(chosen), below_one))
                                                                 : sobol2(path.sample_index, hash(seed));
  light = sample_light(source, origin, normal, u);
  return path.beta * unshadowed_light(light, normal, source_probability(depth), true);
}

#endif
