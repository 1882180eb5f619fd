// Light sampling. There are three kinds, named by their features: suns, lamps (the light tree) and the sky's peaks.
// Each light group has a source of its own for each kind.
#ifndef LIGHTKILN_LIGHTS
#define LIGHTKILN_LIGHTS

#include "include/fixtures.glsl"
#include "include/light_tree.glsl"
#include "include/material.glsl"
#include "include/queue.glsl"
#include "include/random.glsl"
#include "include/sampling.glsl"
#include "include/sky.glsl"

// Of its distance, so that a shadow ray misses what the light lies on.
CONSTANT float short_of_light = 0.9999f;

struct LightSample {
  vec3 direction;
  float reach;  // Stops just short of the light.
  vec3 weight;  // Radiance over pdf; zero for a failed sample.
  float pdf;    // By solid angle; unlimited if no scattered ray could find this light.
  bool stationary;
  bool is_first_sun;
  float bulb_radius;
};

LightSample no_light() {
  LightSample light;
  light.direction = vec3(0.0f, 1.0f, 0.0f);
  light.reach = unlimited;
  light.weight = vec3(0.0f);
  light.pdf = unlimited;
  light.stationary = false;
  light.is_first_sun = false;
  light.bulb_radius = 0.0f;
  return light;
}

float sun_importance(uint index, vec3 normal) {
  return luminance(lights[index].intensity) * max(lights[index].radius - dot(lights[index].direction, normal), 0.0f);
}

LightSample sample_directional(IN(LightData) sun, vec3 position, vec2 u) {
  LightSample light = no_light();
  light.direction = -sun.direction;
  light.weight = sun.intensity;
  light.stationary = sun.channel != none;
  if (!HAS(feature_fixtures)) return light;
  if (sun.radius > 0.0f) {
    float height = 0.0f;
    light.direction = cone_direction(light.direction, sun.radius * sun.radius, u, height);
    // Lux are those on a surface that faces it.
    light.weight /= 1.0f - 0.5f * height;
  }
  if (sun.cookie != none) light.weight *= cookie_at(sun, vec2(to_light_frame(sun, position - sun.position)));
  return light;
}

LightSample sample_sun(uint first, uint end, vec3 position, vec3 normal, vec2 u) {
  float total = 0.0f;
  for (uint k = first; k < end; ++k) total += sun_importance(k, normal);
  uint chosen = none;
  float left = u.x * total;
  for (uint k = first; k < end && left >= 0.0f; ++k) {
    float own = sun_importance(k, normal);
    chosen = own > 0.0f ? k : chosen;
    left -= own;
  }
  if (chosen == none) return no_light();
  float importance = sun_importance(chosen, normal);
  u.x = clamp(1.0f + left / importance, 0.0f, below_one);
  LightSample light = sample_directional(lights[chosen], position, u);
  light.weight *= total / importance;
  light.is_first_sun = chosen == 0u;
  return light;
}

// A rectangle or a disc, which shines from its front alone.
LightSample sample_panel(IN(LightData) lamp, vec3 position, vec2 u) {
  LightSample light = no_light();
  vec3 local = to_light_frame(lamp, position - lamp.position);
  if (local.z <= 1e-5f * (lamp.half_size.x + lamp.half_size.y)) return light;
  float solid_angle = 0.0f;
  vec2 offset = rectangle_point(-lamp.half_size - vec2(local), lamp.half_size - vec2(local), local.z, u, solid_angle);
  vec2 on_panel = vec2(local) + offset;
  float span = length(vec3(offset, local.z));
  light.direction =
      (lamp.right * offset.x + cross(lamp.right, lamp.direction) * offset.y - lamp.direction * local.z) / span;
  light.reach = span * short_of_light;
  if (lamp.type == light_disc && dot(on_panel, on_panel) > square(lamp.half_size.x)) return light;
  float area = (lamp.type == light_disc ? pi : 4.0f) * lamp.half_size.x * lamp.half_size.y;
  light.weight = lamp.intensity * cookie_at(lamp, on_panel) * (solid_angle / area);
  // A profile is of the whole panel's candela, so it takes the place of the cosine.
  if (lamp.profile != none) light.weight *= profile_at(lamp, vec3(-offset, local.z)) * span / local.z;
  return light;
}

LightSample sample_fixture(IN(LightData) lamp, vec3 position, vec2 u) {
  LightSample light = no_light();
  vec3 offset = lamp.position - position;
  float distance2 = max(dot(offset, offset), 1e-20f);
  light.direction = offset / sqrt(distance2);
  // A lamp placed exactly on a ceiling is not shadowed by it.
  light.reach = sqrt(distance2) * short_of_light;
  float cone = square(saturate(-dot(lamp.direction, light.direction) * lamp.cone_scale + lamp.cone_offset));
  light.weight = lamp.intensity * (cone / max(distance2, square(lamp.radius)));
  if (HAS(feature_fixtures) && lamp.type >= light_rectangle) {
    light = sample_panel(lamp, position, u);
  } else if (HAS(feature_fixtures)) {
    light.weight *= beam_at(lamp, to_light_frame(lamp, -light.direction));
    if (lamp.radius > 0.0f && square(lamp.radius) < distance2) {
      float height = 0.0f;
      light.direction = cone_direction(light.direction, square(lamp.radius) / distance2, u, height);
      light.weight /= 1.0f - 0.5f * height;
      float along = dot(offset, light.direction);
      light.reach =
          max(along - sqrt(max(square(lamp.radius) - distance2 + along * along, 0.0f)), 0.0f) * short_of_light;
    }
  }
  light.weight *= saturate(1.0f - square(min(distance2 / lamp.range / lamp.range, 1.0f)));
  light.stationary = lamp.channel != none;
  light.bulb_radius = lamp.bulb_radius;
  return light;
}

LightSample sample_any_light(IN(LightData) lamp, vec3 position, vec2 u) {
  return lamp.type == light_directional ? sample_directional(lamp, position, u) : sample_fixture(lamp, position, u);
}

// Scattered rays pass through transmissive and shadowless surfaces, so light sampling alone counts what those emit.
bool scattered_rays_see_emission(IN(MaterialData) material) {
  return material.transmission == 0.0f && (material.flags & material_no_shadow) == 0u;
}

// Of its triangle's area.
float cell_share(IN(EmitterCell) cell) { return cross_z(cell.corner1 - cell.corner0, cell.corner2 - cell.corner0); }

LightSample sample_emitter(IN(EmitterCell) cell, vec3 position, vec2 u) {
  Triangle triangle = triangles[cell.triangle];
  MaterialData material = materials[triangle.material];
  vec3 a = vec3(positions[triangle.vertices.x]);
  vec3 b = vec3(positions[triangle.vertices.y]);
  vec3 c = vec3(positions[triangle.vertices.z]);
  vec2 within = uniform_triangle(u);
  vec2 barycentric = cell.corner0 + (cell.corner1 - cell.corner0) * within.x + (cell.corner2 - cell.corner0) * within.y;
  vec3 area = cross(b - a, c - a) * 0.5f;
  vec3 offset = (a - position) + (b - a) * barycentric.x + (c - a) * barycentric.y;
  float distance2 = max(dot(offset, offset), 1e-20f);

  LightSample light = no_light();
  light.direction = offset / sqrt(distance2);
  float facing_area = -dot(area, light.direction);
  if ((material.flags & material_double_sided) != 0u) facing_area = abs(facing_area);
  if (facing_area <= 0.0f) return light;
  float size = length(area);
  light.reach =
      max(sqrt(distance2) * short_of_light - 2.0f * surface_offset(a, b, c, area / size) * size / facing_area, 0.0f);
  facing_area *= cell_share(cell);
  light.weight = emission_at(triangle, material, barycentric) *
                 (coverage_at(triangle, material, barycentric) * facing_area / distance2);
  if (scattered_rays_see_emission(material)) light.pdf = distance2 / facing_area;
  return light;
}

// The pdf by solid angle with which sample_lamp() gives the point where `ray` meets an emissive triangle.
float emitter_pdf(IN(Triangle) triangle, IN(Ray) ray, IN(Hit) hit, vec3 normal) {
  if (triangle.emitter == none) return 0.0f;
  EmitterCell cell = emitter_cells[triangle.emitter];
  while (cell.first_half != none) {
    vec2 cut = (cell.corner0 + cell.corner1) * 0.5f - cell.corner2;
    cell = emitter_cells[cell.first_half + (cross_z(cut, hit.barycentric - cell.corner2) < 0.0f ? 0u : 1u)];
  }
  if (cell.light_node == none) return 0.0f;
  vec3 a = vec3(positions[triangle.vertices.x]);
  vec3 area = cross(vec3(positions[triangle.vertices.y]) - a, vec3(positions[triangle.vertices.z]) - a) * 0.5f;
  return lamp_probability(cell.light_node, ray.origin, normal) * square(hit.distance) /
         max(abs(dot(area, ray.direction)) * cell_share(cell), 1e-20f);
}

LightSample sample_lamp(IN(PickedLamp) picked, vec3 position, vec2 u) {
  float probability = picked.probability;
  uint index = light_nodes[picked.leaf].light;
  if (!(probability > 0.0f) || index == none) return no_light();
  // An unlikely choice has used up most of the number's bits.
  u.x = probability > 1.0f / 4096.0f ? picked.u : to_unit(hash(floatBitsToUint(u.y)));
  LightSample light = HAS(feature_emission) && index >= light_is_emitter
                          ? sample_emitter(emitter_cells[index - light_is_emitter], position, u)
                          : sample_fixture(lights[index], position, u);
  light.weight /= probability;
  light.pdf *= probability;
  return light;
}

// u.x picks the light and what is left of it a place there, so samples are stratified over all lights as over one.
LightSample sample_light(IN(LightSource) source, vec3 position, vec3 normal, vec2 u) {
  if (HAS(feature_suns) && source.kind == feature_suns)
    return sample_sun(source.first, source.first + source.count, position, normal, u);
  if (HAS(feature_lamps) && source.kind == feature_lamps)
    return sample_lamp(pick_lamp(source.first, position, normal, u.x), position, u);
  LightSample light = no_light();
  if (HAS(feature_sky_sampling)) {
    vec4 sky = sample_sky(u, light.direction);
    light.pdf = sky.w;
    if (sky.w > 0.0f) light.weight = vec3(sky) / sky.w;
  }
  return light;
}

uint source_count() {
  return HAS(feature_light_groups) ? constants[0].source_count : uint(bitCount(features & sampled_lights));
}

// A receiver samples every source; later vertices of a path pick one, with this probability.
float source_probability(uint depth) { return depth == 0u ? 1.0f : 1.0f / float(max(source_count(), 1u)); }

// The sample's share of irradiance / pi, were nothing in its way.
vec3 unshadowed_light(IN(LightSample) light, vec3 normal, float probability, bool scattering_competes) {
  float cosine_pdf = max(dot(normal, light.direction), 0.0f) / pi;
  return light.weight *
         (cosine_pdf * mis_weight(light.pdf * probability, scattering_competes ? cosine_pdf : 0.0f) / probability);
}

// Grazing light is tested from the smooth surface, or the facets would shadow one another (Hanika 2021).
vec3 lifted_origin(IN(Point) point, INOUT(LightSample) light) {
  vec3 lift = point.lift * saturate(2.0f - 6.0f * dot(light.direction, unpack_normal(point.face_normal)));
  if (light.reach < unlimited && dot(lift, lift) > 0.0f) {
    vec3 offset = light.direction * light.reach - lift;
    light.reach = max(length(offset), 1e-20f);
    light.direction = offset / light.reach;
  }
  return point.origin + lift;
}

void store_shadow_ray(uint index, vec3 origin, IN(LightSample) light, vec3 value, uint slot) {
  shadow_rays[index].origin = origin;
  shadow_rays[index].reach = light.reach;
  shadow_rays[index].direction = light.direction;
  shadow_rays[index].slot = slot;
  shadow_light[index] = vec4(value, light.bulb_radius);
}

void queue_shadow_ray(uint queue, vec3 origin, IN(LightSample) light, vec3 value, uint slot) {
  if (max_component(value) > 0.0f) store_shadow_ray(append(queue), origin, light, value, slot);
}

#endif
