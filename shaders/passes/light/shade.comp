// Adds what each ray found, then ends its path in the radiance cache or queues it for `scatter`.
#include "include/instances.glsl"
#include "include/lights.glsl"
#include "include/twins.glsl"

// The cell of the radiance cache that holds the hit, or none.
uint cache_cell(uint width, IN(CacheTriangle) place, IN(Hit) hit) {
  vec2 b = clamp(hit.barycentric, vec2(0.0f), vec2(1.0f));
  vec2 pixel = place.corner0 + (place.corner1 - place.corner0) * b.x + (place.corner2 - place.corner0) * b.y;
  uint side = (hit.triangle & hit_back_face) != 0u ? place.sides & ~cache_only_reflects : 0u;
  uvec2 part = uvec2(ivec2(pixel * 4.0f));
  uint cell = (part.y >> 2u) * width + (part.x >> 2u) + side;
  return ((clear_squares[cell] >> (4u * (part.y & 3u) + (part.x & 3u))) & 1u) != 0u ? cell : none;
}

// The same for the other side of the face that was hit.
uint far_cache_cell(uint width, Hit hit) {
  hit.triangle ^= hit_back_face;
  hit = facing_twin(hit);
  CacheTriangle place = cache_triangles[hit.triangle & ~hit_back_face];
  bool has_side = (hit.triangle & hit_back_face) == 0u || (place.sides & ~cache_only_reflects) != 0u;
  return has_side && hit.distance >= place.min_distance ? cache_cell(width, place, hit) : none;
}

// A path is sure to go on while it carries 0.4 or more. Ending it sooner adds more noise than it saves time.
CONSTANT float survival_per_weight = 2.5f;

// Queues the path at a point just off one side of the face that it hit, if it survives Russian roulette.
void continue_path(IN(Shade) params, Path path, uint slot, IN(Triangle) triangle, IN(Hit) hit, bool from_back,
                   uint noise) {
  float survival = min(max_component(path.beta) * survival_per_weight, 1.0f);
  if (!(to_unit(hash(noise)) < survival)) return;
  path.beta /= survival;

  Face face = face_of(hit, triangle.vertices);
  vec3 area = cross(face.b - face.a, face.c - face.a);
  float doubled_area = length(area);
  if (!(doubled_area > 0.0f)) return;
  vec3 normal = area / (from_back ? -doubled_area : doubled_area);

  uint index = params.first_next_ray + append(params.next_queue);
  rays[index].origin = point_off_face(face, normal, doubled_area);
  rays[index].slot = slot;
  path.normal = pack_normal(normal);
  paths[index] = path;
}

// Returns the light that reaches the path's start from the surface that it hit.
vec3 shade_surface(IN(Shade) params, Path path, IN(Ray) ray, IN(Hit) hit) {
  uint cell = none;
  if (params.cache_level != none) {
    CacheTriangle place = cache_triangles[hit.triangle & ~hit_back_face];
    if ((hit.triangle & hit_back_face) != 0u && place.sides == cache_only_reflects) return vec3(0.0f);
    if (hit.distance >= place.min_distance) cell = cache_cell(params.cache_width, place, hit);
    if (cell != none && place.sides >= cache_only_reflects && params.bounces_left > 0u &&
        hit.distance >= cache_albedo_distance * place.min_distance) {
      vec4 light = cache_light[params.cache_level + cell];
      vec3 root = vec3(unpackUnorm4x8(uint(int(light.w))));
      return path.beta * vec3(light) * root * root;
    }
  }

  Triangle triangle = triangles[hit.triangle & ~hit_back_face];
  MaterialData material = materials[triangle.material];
  bool on_back = (hit.triangle & hit_back_face) != 0u;
  bool has_side = !on_back || (material.flags & material_double_sided) != 0u;

  vec3 L = vec3(0.0f);
  if (HAS(feature_emission) && has_side && (material.flags & material_emits) != 0u &&
      scattered_rays_see_emission(material)) {
    float light_pdf = emitter_pdf(triangle, ray, hit, unpack_normal(path.normal)) * kind_probability(params.depth);
    L = path.beta * emission_at(triangle, material, hit.barycentric) * mis_weight(path.pdf, light_pdf);
  }
  if (params.bounces_left == 0u || (material.flags & material_no_bounce) != 0u) return L;

  uint noise = hash(hash(path.seed, ~params.depth), path.sample_index);
  vec4 translucency = translucency_at(triangle, material, hit.barycentric);
  vec3 passed = path.beta * vec3(translucency) * translucency.w;
  vec3 reflected = vec3(0.0f);
  if (has_side)
    reflected = path.beta * albedo_at(triangle, material, hit.barycentric, to_unit2(noise)) * (1.0f - translucency.w);
  if (cell != none) {
    L += reflected * vec3(cache_light[params.cache_level + cell]);
    reflected = vec3(0.0f);
  }
  if (translucency.w > 0.0f && params.cache_level != none) {
    uint far_cell = far_cache_cell(params.cache_width, hit);
    if (far_cell != none) {
      L += passed * vec3(cache_light[params.cache_level + far_cell]);
      passed = vec3(0.0f);
    }
  }

  // What the cache could not give is traced on from one of the two sides, in proportion to its weight.
  float weight = max_component(passed) + max_component(reflected);
  if (!(weight > 0.0f)) return L;
  bool crosses = HAS(feature_translucency) && to_unit(hash(~noise)) * weight < max_component(passed);
  path.beta = crosses ? passed : reflected;
  if (HAS(feature_translucency)) path.beta *= weight / max_component(path.beta);
  continue_path(params, path, ray.slot, triangle, hit, on_back != crosses, noise);
  return L;
}

QUEUE_PASS(shade, Shade) {
  Ray ray = rays[params.first_ray + i];
  Path path = paths[params.first_ray + i];
  Hit hit = hits[ray.slot];
  vec4 result = results[ray.slot];
  if (hit.triangle == none) {
    vec4 sky = sky_at(ray.direction);
    result += vec4(path.beta * vec3(sky) * mis_weight(path.pdf, sky.w * kind_probability(params.depth)), 0.0f);
  } else {
    result += vec4(shade_surface(params, path, ray, hit), 0.0f);
    // The weight's sign records that the receiver saw the back of a face.
    if (params.depth == 0u && (hit.triangle & hit_back_face) != 0u) result.w = -result.w;
  }
  results[ray.slot] = result;
}
