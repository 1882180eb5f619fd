// What a path finds where its ray stops: light, its end in the radiance cache, or a place to go on from.
#ifndef LIGHTKILN_SHADING
#define LIGHTKILN_SHADING

#include "include/instances.glsl"
#include "include/lights.glsl"
#include "include/results.glsl"
#include "include/twins.glsl"

// Where a path goes on from, if it does.
struct Vertex {
  bool goes_on;
  vec3 origin;
  Path path;
};

// The cell of the radiance cache that a hit lies in, and which of its squares.
uvec2 cache_square(uint width, IN(CacheTriangle) place, IN(Hit) hit) {
  vec2 b = clamp(hit.barycentric, vec2(0.0f), vec2(1.0f));
  vec2 pixel = place.corner0 + (place.corner1 - place.corner0) * b.x + (place.corner2 - place.corner0) * b.y;
  uint side = (hit.triangle & hit_back_face) != 0u ? place.sides & ~cache_only_reflects : 0u;
  uvec2 part = uvec2(ivec2(pixel * 4.0f));
  return uvec2((part.y >> 2u) * width + (part.x >> 2u) + side, 4u * (part.y & 3u) + (part.x & 3u));
}

bool is_clear(uvec2 square) { return ((clear_squares[square.x] >> square.y) & 1u) != 0u; }

// The cell that stands for the hit, or none.
uint cache_cell(uint width, IN(CacheTriangle) place, IN(Hit) hit) {
  uvec2 square = cache_square(width, place, hit);
  return is_clear(square) ? square.x : none;
}

// The same for the other side of the face that was hit.
uint far_cache_cell(uint width, Hit hit) {
  hit.triangle ^= hit_back_face;
  hit = facing_twin(hit);
  CacheTriangle place = cache_triangles[hit.triangle & ~hit_back_face];
  bool has_side = (hit.triangle & hit_back_face) == 0u || (place.sides & ~cache_only_reflects) != 0u;
  return has_side && hit.distance >= place.min_distance ? cache_cell(width, place, hit) : none;
}

void add_light(uint slot, uint light_group, vec3 L) { results[result_index(slot, light_group)] += vec4(L, 0.0f); }

// `cell` counts from the cache's first level.
void add_cached_light(uint slot, uint cell, vec3 weight) {
  for (uint k = 0u; k < light_group_count(); ++k)
    add_light(slot, k, weight * vec3(cache_light[cell * light_group_count() + k]));
}

// Whether the cell that a hit lies in can stand for its albedo too, and so for all that the path would find there.
bool cell_is_all(IN(PathStep) step, IN(CacheTriangle) place, IN(Hit) hit) {
  return (uint(place.sides >= cache_only_reflects) & uint(step.bounces_left > 0u) &
          uint(hit.distance >= cache_albedo_distance * place.min_distance)) != 0u;
}

void add_reflected_light(uint slot, uint cell, vec3 beta) {
  vec3 root = vec3(unpackUnorm4x8(uint(int(cache_light[cell * light_group_count()].w))));
  add_cached_light(slot, cell, beta * root * root);
}

// A path is sure to go on while it carries 0.4 or more. Ending it sooner adds more noise than it saves time.
CONSTANT float survival_per_weight = 2.5f;

// Lets the path go on from a point just off one side of the face that it hit, if it survives Russian roulette.
void continue_path(INOUT(Vertex) next, IN(Triangle) triangle, IN(Hit) hit, bool from_back, uint noise) {
  float survival = min(max_component(next.path.beta) * survival_per_weight, 1.0f);
  if (!(to_unit(hash(noise)) < survival)) return;
  next.path.beta /= survival;

  Face face = face_of(hit, triangle.vertices);
  vec3 area = cross(face.b - face.a, face.c - face.a);
  float doubled_area = length(area);
  if (!(doubled_area > 0.0f)) return;
  vec3 normal = area / (from_back ? -doubled_area : doubled_area);

  next.goes_on = true;
  next.origin = point_off_face(face, normal, doubled_area);
  next.path.normal = pack_normal(normal);
}

// Adds the light that reaches the path's start from the surface that it hit.
void shade_surface(IN(PathStep) step, IN(Ray) ray, IN(Hit) hit, INOUT(Vertex) next) {
  Path path = next.path;
  uint cell = none;
  if (step.cache_level != none) {
    CacheTriangle place = cache_triangles[hit.triangle & ~hit_back_face];
    if ((hit.triangle & hit_back_face) != 0u && place.sides == cache_only_reflects) return;
    if (hit.distance >= place.min_distance) cell = cache_cell(step.cache_width, place, hit);
    if (cell != none && cell_is_all(step, place, hit)) {
      add_reflected_light(ray.slot, step.cache_level + cell, path.beta);
      return;
    }
  }

  Triangle triangle = triangles[hit.triangle & ~hit_back_face];
  MaterialData material = materials[triangle.material];
  // Not a bool, which would hold scalar registers that the pass follow_tail is short of.
  uint missing_side = (material.flags & material_double_sided) != 0u ? 0u : hit.triangle & hit_back_face;

  if (HAS(feature_emission) && missing_side == 0u && (material.flags & material_emits) != 0u &&
      scattered_rays_see_emission(material)) {
    float light_pdf = emitter_pdf(triangle, ray, hit, unpack_normal(path.normal)) * source_probability(step.depth);
    add_light(ray.slot, material.light_group,
              path.beta * emission_at(triangle, material, hit.barycentric) * mis_weight(path.pdf, light_pdf));
  }
  if (step.bounces_left == 0u || (material.flags & material_no_bounce) != 0u) return;

  uint noise = hash(hash(path.seed, ~step.depth), path.sample_index);
  vec4 translucency = translucency_at(triangle, material, hit.barycentric);
  vec3 passed = path.beta * vec3(translucency) * translucency.w;
  vec3 reflected = vec3(0.0f);
  if (missing_side == 0u)
    reflected = path.beta * albedo_at(triangle, material, hit.barycentric, to_unit2(noise)) * (1.0f - translucency.w);
  if (cell != none) {
    add_cached_light(ray.slot, step.cache_level + cell, reflected);
    reflected = vec3(0.0f);
  }
  uint far_cell = translucency.w > 0.0f && step.cache_level != none ? far_cache_cell(step.cache_width, hit) : none;
  if (far_cell != none) {
    add_cached_light(ray.slot, step.cache_level + far_cell, passed);
    passed = vec3(0.0f);
  }

  // What the cache could not give is traced on from one of the two sides, in proportion to its weight.
  float weight = max_component(passed) + max_component(reflected);
  if (!(weight > 0.0f)) return;
  bool crosses = HAS(feature_translucency) && to_unit(hash(~noise)) * weight < max_component(passed);
  next.path.beta = crosses ? passed : reflected;
  if (HAS(feature_translucency)) next.path.beta *= weight / max_component(next.path.beta);
  continue_path(next, triangle, hit, ((hit.triangle & hit_back_face) != 0u) != crosses, noise);
}

// Adds to its slot what the path at `index` found at `hit`.
Vertex shade_hit(IN(PathStep) step, uint index, IN(Hit) hit) {
  Ray ray = rays[index];
  Vertex next;
  next.goes_on = false;
  next.origin = ray.origin;
  next.path = paths[index];
  if (hit.triangle == none) {
    vec4 sky = sky_at(ray.direction);
    add_light(ray.slot, constants[0].sky_light_group,
              next.path.beta * vec3(sky) * mis_weight(next.path.pdf, sky.w * source_probability(step.depth)));
  } else {
    shade_surface(step, ray, hit, next);
  }
  return next;
}

void store_vertex(uint index, uint slot, IN(Vertex) vertex) {
  rays[index].origin = vertex.origin;
  rays[index].slot = slot;
  paths[index] = vertex.path;
}

#endif
