// Reads textures, and what a material does to light at a point.
#ifndef LIGHTKILN_MATERIAL
#define LIGHTKILN_MATERIAL

#include "include/geometry.glsl"

// `x` is a whole number of texels. Floats throughout, since integer division is slow and UVs may be huge.
uint wrap_texel(float x, uint texels_across, uint mode) {
  float size = float(texels_across);
  float period = mode == wrap_mirror ? 2.0f * size : size;
  float wrapped = x - floor((x + 0.5f) / period) * period;
  if (wrapped >= size) wrapped = period - 1.0f - wrapped;
  return uint(clamp(mode == wrap_clamp ? x : wrapped, 0.0f, size - 1.0f));
}

uint texel_index(IN(TextureData) image, vec2 texel) {
  return wrap_texel(texel.y, image.height, (image.flags >> 2u) & 3u) * image.width +
         wrap_texel(texel.x, image.width, image.flags & 3u);
}

vec3 color_texel(IN(TextureData) image, vec2 texel) {
  uint bits = texture_words[image.first_word + texel_index(image, texel)];
  return vec3(srgb_to_linear[bits & 255u], srgb_to_linear[(bits >> 8u) & 255u], srgb_to_linear[(bits >> 16u) & 255u]);
}

float channel_texel(IN(TextureData) image, vec2 texel) {
  uint index = texel_index(image, texel);
  return float((texture_words[image.first_word + index / 4u] >> (8u * (index % 4u))) & 255u) / 255.0f;
}

// The first of the four texels that are filtered at `uv`, and how much of the next is taken along each axis.
vec2 filter_corner(IN(TextureData) image, vec2 uv, OUT(vec2) blend) {
  vec2 place = uv * vec2(float(image.width), float(image.height));
  bool nearest = (image.flags & texture_nearest) != 0u;
  vec2 corner = floor(nearest ? place : place - 0.5f);
  blend = nearest ? vec2(0.0f) : place - 0.5f - corner;
  return corner;
}

vec3 filtered_color(uint index, vec2 uv) {
  if (!HAS(feature_textures) || index == none) return vec3(1.0f);
  TextureData image = textures[index];
  vec2 blend = vec2(0.0f);
  vec2 corner = filter_corner(image, uv, blend);
  return mix(mix(color_texel(image, corner), color_texel(image, corner + vec2(1.0f, 0.0f)), blend.x),
             mix(color_texel(image, corner + vec2(0.0f, 1.0f)), color_texel(image, corner + 1.0f), blend.x), blend.y);
}

vec3 vector_texel(IN(TextureData) image, vec2 texel) {
  return vec3(unpackUnorm4x8(texture_words[image.first_word + texel_index(image, texel)]));
}

// Of a normal map, from -1 to 1.
vec3 filtered_vector(uint index, vec2 uv) {
  TextureData image = textures[index];
  vec2 blend = vec2(0.0f);
  vec2 corner = filter_corner(image, uv, blend);
  vec3 above = mix(vector_texel(image, corner), vector_texel(image, corner + vec2(1.0f, 0.0f)), blend.x);
  vec3 below = mix(vector_texel(image, corner + vec2(0.0f, 1.0f)), vector_texel(image, corner + 1.0f), blend.x);
  return mix(above, below, blend.y) * 2.0f - 1.0f;
}

float filtered_channel(uint index, vec2 uv) {
  if (!HAS(feature_textures) || index == none) return 1.0f;
  TextureData image = textures[index];
  vec2 blend = vec2(0.0f);
  vec2 corner = filter_corner(image, uv, blend);
  return mix(mix(channel_texel(image, corner), channel_texel(image, corner + vec2(1.0f, 0.0f)), blend.x),
             mix(channel_texel(image, corner + vec2(0.0f, 1.0f)), channel_texel(image, corner + 1.0f), blend.x),
             blend.y);
}

// One texel, picked by `u` so that its expected value is the filtered one.
vec3 stochastic_color(uint index, vec2 uv, vec2 u) {
  if (!HAS(feature_textures) || index == none) return vec3(1.0f);
  TextureData image = textures[index];
  vec2 place = uv * vec2(float(image.width), float(image.height));
  return color_texel(image, floor((image.flags & texture_nearest) != 0u ? place : place + u - 0.5f));
}

vec2 base_color_uv(IN(Triangle) triangle, vec2 b) {
  return triangle.uv0 * (1.0f - b.x - b.y) + triangle.uv1 * b.x + triangle.uv2 * b.y;
}

vec4 extra_row(uint row, vec2 b) {
  return triangle_extras[row].corners[0] * (1.0f - b.x - b.y) + triangle_extras[row].corners[1] * b.x +
         triangle_extras[row].corners[2] * b.y;
}

vec4 vertex_color(uint extras, vec2 b) {
  return HAS(feature_triangle_extras) && extras != none ? extra_row(extras, b) : vec4(1.0f);
}

// Of a texture other than the base colour's, if there is one. `uvs` says which.
vec2 extra_uv(uint index, IN(Triangle) triangle, uint uvs, vec2 b) {
  if (!HAS(feature_triangle_extras) || index == none) return vec2(0.0f);
  vec4 row = extra_row(triangle.extras + 1u + uvs / 2u, b);
  return uvs % 2u == 0u ? vec2(row) : vec2(row.z, row.w);
}

vec3 extra_color(uint index, IN(Triangle) triangle, uint uvs, vec2 b) {
  return filtered_color(index, extra_uv(index, triangle, uvs, b));
}

float extra_channel(uint index, IN(Triangle) triangle, uint uvs, vec2 b) {
  return filtered_channel(index, extra_uv(index, triangle, uvs, b));
}

vec3 base_color_at(IN(Triangle) triangle, IN(MaterialData) material, vec2 b, vec2 u) {
  return vec3(material.base_color) * vec3(vertex_color(triangle.extras, b)) *
         stochastic_color(material.base_color_texture, base_color_uv(triangle, b), u);
}

vec3 albedo_at(IN(Triangle) triangle, IN(MaterialData) material, vec2 b, vec2 u) {
  return (material.flags & material_own_albedo) != 0u ? material.bounce_albedo
                                                      : base_color_at(triangle, material, b, u);
}

// The share of the surface that is there at all.
float coverage_at(IN(Triangle) triangle, IN(MaterialData) material, vec2 b) {
  if (!HAS(feature_see_through) || (material.flags & (material_mask | material_blend)) == 0u) return 1.0f;
  float alpha = material.base_color.w * vertex_color(triangle.extras, b).w *
                filtered_channel(material.coverage_texture, base_color_uv(triangle, b));
  if ((material.flags & material_blend) != 0u) return saturate(alpha);
  return alpha >= material.alpha_cutoff ? 1.0f : 0.0f;
}

vec3 emission_at(IN(Triangle) triangle, IN(MaterialData) material, vec2 b) {
  return material.emission * extra_color(material.emission_texture, triangle, uvs_emission, b);
}

// The share that is not metal, and so can let light pass.
float dielectric_at(IN(Triangle) triangle, IN(MaterialData) material, vec2 b) {
  return 1.0f - material.metal * extra_channel(material.metal_texture, triangle, uvs_metal, b);
}

// w: the share of the light that the surface stops which it scatters out of its far side. xyz: the tint of that.
vec4 translucency_at(IN(Triangle) triangle, IN(MaterialData) material, vec2 b) {
  if (!HAS(feature_translucency) || material.translucency == 0.0f) return vec4(0.0f);
  vec3 tint = extra_color(material.translucency_color_texture, triangle, uvs_translucency_color, b);
  float share = extra_channel(material.translucency_texture, triangle, uvs_translucency, b);
  return vec4(material.translucency_color * tint, material.translucency * share * dielectric_at(triangle, material, b));
}

// xyz: the light that passes straight through. w: what would pass if the base colour were white.
vec4 passage_at(uint triangle_index, vec2 b, vec2 u) {
  Triangle triangle = triangles[triangle_index];
  MaterialData material = materials[triangle.material];
  float alpha = coverage_at(triangle, material, b);
  if (material.transmission == 0.0f) return vec4(1.0f - alpha);
  float transmission = material.transmission * dielectric_at(triangle, material, b) *
                       extra_channel(material.transmission_texture, triangle, uvs_transmission, b);
  return vec4(1.0f - alpha) + vec4(base_color_at(triangle, material, b, u), 1.0f) * (alpha * transmission);
}

#endif
