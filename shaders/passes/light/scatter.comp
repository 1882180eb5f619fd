// At each vertex that `shade` queued, samples one light and the next direction.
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

QUEUE_PASS(scatter, Scatter) {
  uint index = params.first_ray + i;
  Ray ray = rays[index];
  Path path = paths[index];
  vec3 normal = unpack_normal(path.normal);
  uint seed = hash(path.seed, params.depth);

  if (light_kinds() != 0u) {
    float choice = to_unit(hash(seed, path.sample_index));
    uint kind = pick_light_kind(choice);
    vec2 u = kind == feature_suns && !HAS(feature_fixtures) ? vec2(choice) : sobol2(path.sample_index, hash(seed));
    LightSample light = sample_light(kind, ray.origin, normal, u);
    vec3 value = path.beta * unshadowed_light(light, normal, kind_probability(params.depth), true);
    queue_shadow_ray(params.shadows, ray.origin, light, value, ray.slot);
  }

  vec3 local = cosine_direction(sobol2(path.sample_index, seed));
  rays[index].direction = from_frame(local, any_tangent(normal), normal);
  rays[index].reach = unlimited;
  paths[index].pdf = local.z / pi;
}
