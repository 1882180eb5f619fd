// Light sampling. There are three kinds, named by their features: suns, lamps (the light tree) and the sky's peaks.
#ifndef LIGHTKILN_LIGHTS
#define LIGHTKILN_LIGHTS

#include "include/light_tree.glsl"
#include "include/material.glsl"
#include "include/random.glsl"
#include "include/sampling.glsl"
#include "include/sky.glsl"

struct LightSample {
  vec3 direction;
  float reach;  // Stops just short of the light.
  vec3 weight;  // Radiance over pdf; zero for a failed sample.
  float pdf;    // By solid angle; unlimited if no scattered ray could find this light.
  bool stationary;
};

LightSample no_light() {
  LightSample light;
  light.direction = vec3(0.0f, 1.0f, 0.0f);
  light.reach = unlimited;
  light.weight = vec3(0.0f);
  light.pdf = unlimited;
  light.stationary = false;
  return light;
}

float sun_importance(uint index, vec3 normal) {
  return luminance(lights[index].intensity) * max(-dot(lights[index].direction, normal), 0.0f);
}

LightSample sample_sun(vec3 normal, float u) {
  float total = 0.0f;
  for (uint k = 0u; k < constants[0].sun_count; ++k) total += sun_importance(k, normal);
  LightSample light = no_light();
  float left = u * total;
  for (uint k = 0u; k < constants[0].sun_count && left >= 0.0f; ++k) {
    float own = sun_importance(k, normal);
    if (own <= 0.0f) continue;
    light.direction = -lights[k].direction;
    light.weight = lights[k].intensity * (total / own);
    light.stationary = lights[k].stationary != 0u;
    left -= own;
  }
  return light;
}

LightSample sample_punctual(IN(LightData) lamp, vec3 position) {
  LightSample light = no_light();
  vec3 offset = lamp.position - position;
  float distance2 = max(dot(offset, offset), 1e-20f);
  light.direction = offset / sqrt(distance2);
  // A lamp placed exactly on a ceiling is not shadowed by it.
  light.reach = sqrt(distance2) * 0.9999f;
  float cone = square(saturate(-dot(lamp.direction, light.direction) * lamp.cone_scale + lamp.cone_offset));
  float window = saturate(1.0f - square(min(distance2 / lamp.range / lamp.range, 1.0f)));
  light.weight = lamp.intensity * (cone * window / distance2);
  light.stationary = lamp.stationary != 0u;
  return light;
}

// Scattered rays pass through transmissive surfaces, so light sampling alone counts what those emit.
bool scattered_rays_see_emission(IN(MaterialData) material) { return material.transmission == 0.0f; }

LightSample sample_emitter(uint triangle_index, vec3 position, vec2 u) {
  Triangle triangle = triangles[triangle_index];
  MaterialData material = materials[triangle.material];
  vec3 a = vec3(positions[triangle.vertices.x]);
  vec3 b = vec3(positions[triangle.vertices.y]);
  vec3 c = vec3(positions[triangle.vertices.z]);
  vec2 barycentric = uniform_triangle(u);
  vec3 area = cross(b - a, c - a) * 0.5f;
  vec3 offset = (a - position) + (b - a) * barycentric.x + (c - a) * barycentric.y;
  float distance2 = max(dot(offset, offset), 1e-20f);

  LightSample light = no_light();
  light.direction = offset / sqrt(distance2);
  float facing_area = -dot(area, light.direction);
  if ((material.flags & material_double_sided) != 0u) facing_area = abs(facing_area);
  if (facing_area <= 0.0f) return light;
  float size = length(area);
  light.reach = max(sqrt(distance2) * 0.9999f - 2.0f * surface_offset(a, b, c, area / size) * size / facing_area, 0.0f);
  light.weight = emission_at(triangle, material, barycentric) *
                 (coverage_at(triangle, material, barycentric) * facing_area / distance2);
  if (scattered_rays_see_emission(material)) light.pdf = distance2 / facing_area;
  return light;
}

// The pdf by solid angle with which sample_lamp() gives the point where `ray` meets an emissive triangle.
float emitter_pdf(IN(Triangle) triangle, IN(Ray) ray, float hit_distance, vec3 normal) {
  if (triangle.light_node == none) return 0.0f;
  vec3 a = vec3(positions[triangle.vertices.x]);
  vec3 area = cross(vec3(positions[triangle.vertices.y]) - a, vec3(positions[triangle.vertices.z]) - a) * 0.5f;
  return lamp_probability(triangle.light_node, ray.origin, normal) * square(hit_distance) /
         max(abs(dot(area, ray.direction)), 1e-20f);
}

LightSample sample_lamp(vec3 position, vec3 normal, float choice, vec2 u) {
  float probability = 0.0f;
  uint index = pick_lamp(position, normal, choice, probability);
  if (index == none) return no_light();
  LightData lamp = lights[index];
  LightSample light = HAS(feature_emission) && lamp.triangle != none ? sample_emitter(lamp.triangle, position, u)
                                                                     : sample_punctual(lamp, position);
  light.weight /= probability;
  light.pdf *= probability;
  return light;
}

LightSample sample_light(uint kind, vec3 position, vec3 normal, float choice, vec2 u) {
  if (HAS(feature_suns) && kind == feature_suns) return sample_sun(normal, choice);
  if (HAS(feature_lamps) && kind == feature_lamps) return sample_lamp(position, normal, choice, u);
  LightSample light = no_light();
  if (HAS(feature_sky_sampling)) {
    vec4 sky = sample_sky(u, light.direction);
    light.pdf = sky.w;
    if (sky.w > 0.0f) light.weight = vec3(sky) / sky.w;
  }
  return light;
}

uint light_kinds() { return features & (feature_suns | feature_lamps | feature_sky_sampling); }

// A receiver samples every kind of light; later vertices of a path pick one, with this probability.
float kind_probability(uint depth) { return depth == 0u ? 1.0f : 1.0f / float(max(bitCount(light_kinds()), 1)); }

// The sample's share of irradiance / pi, were nothing in its way.
vec3 unshadowed_light(IN(LightSample) light, vec3 normal, float probability, bool scattering_competes) {
  float cosine_pdf = max(dot(normal, light.direction), 0.0f) / pi;
  return light.weight *
         (cosine_pdf * mis_weight(light.pdf * probability, scattering_competes ? cosine_pdf : 0.0f) / probability);
}

void queue_shadow_ray(vec3 origin, IN(LightSample) light, vec3 value, uint slot) {
  if (!(max_component(value) > 0.0f)) return;
  uint index = atomicAdd(queues[0].appended, 1u);
  shadow_rays[index].origin = origin;
  shadow_rays[index].reach = light.reach;
  shadow_rays[index].direction = light.direction;
  shadow_rays[index].slot = slot;
  shadow_light[index] = vec4(value, 0.0f);
}

#endif
