#include "transport/lights.hpp"

#include <cmath>

#include "transport/light_tree.hpp"
#include "transport/materials.hpp"

namespace lightkiln {
namespace {

kernel::LightData punctual_data(const Light& light, const dvec3& origin) {
  kernel::LightData data{};
  data.position = light.position - origin;
  data.triangle = kernel::none;
  data.direction = light.direction;
  data.range = light.range > 0 ? light.range : kernel::unlimited;
  data.intensity = light.intensity;
  data.cone_scale = light.type == LightType::spot ? 1 / std::max(light.cos_inner - light.cos_outer, 1e-3F) : 0;
  data.cone_offset = light.type == LightType::spot ? -light.cos_outer * data.cone_scale : 1;
  data.stationary = light.mobility == Mobility::stationary ? 1 : 0;
  return data;
}

kernel::LightNode punctual_leaf(const Light& light, const kernel::LightData& data) {
  kernel::LightNode leaf{};
  leaf.center = data.position;
  leaf.axis = data.direction;
  leaf.cos_spread = light.type == LightType::spot ? 1 : -1;
  leaf.cos_reach = light.type == LightType::spot ? light.cos_outer : 0;
  leaf.intensity = kernel::luminance(data.intensity);
  leaf.range = data.range;
  return leaf;
}

int wrapped(float coordinate, int size, Wrap wrap) {
  if (wrap == Wrap::repeat) coordinate -= std::floor(coordinate);
  if (wrap == Wrap::mirror) coordinate = std::abs(coordinate - 2 * std::round(coordinate / 2));
  return std::min(static_cast<int>(kernel::saturate(coordinate) * static_cast<float>(size)), size - 1);
}

/// A guess at the mean of the emission's texture over a triangle. A wrong one costs noise, not bias: scattered rays
/// find what light sampling leaves out.
vec3 mean_emission_tint(const Scene& scene, const Texture& texture, const kernel::TriangleExtras& extras) {
  const Image<glm::u8vec4>& image = scene.images[texture.image];
  const std::vector<float>& linear = srgb_table();
  const vec2 origin(extras.uv[0]);
  const vec2 first = vec2(extras.uv[1]) - origin;
  const vec2 second = vec2(extras.uv[2]) - origin;
  const float texels = std::abs(cross2(first, second)) * static_cast<float>(image.pixels.size());
  const auto count = static_cast<std::uint32_t>(std::clamp(texels, 16.F, 4096.F));
  vec3 sum(0);
  for (std::uint32_t k = 0; k < count; ++k) {
    const vec2 b = kernel::uniform_triangle(kernel::sobol2(k, 1));
    const vec2 uv = origin + first * b.x + second * b.y;
    const glm::u8vec4 texel =
        image.at(wrapped(uv.x, image.width, texture.wrap_u), wrapped(uv.y, image.height, texture.wrap_v));
    sum += vec3(linear[texel.x], linear[texel.y], linear[texel.z]);
  }
  return sum / static_cast<float>(count);
}

kernel::LightNode emitter_leaf(const Scene& scene, const World& world, std::uint32_t triangle) {
  const Material& material = scene.materials[world.triangles[triangle].material];
  vec3 tint(1);
  if (material.emission_texture) {
    tint = mean_emission_tint(scene, *material.emission_texture, world.extras[world.triangles[triangle].extras]);
    // Scattered rays pass through a transmissive surface, so none of it may be left out.
    if (material.transmission > 0) tint = max(tint, vec3(0.01F));
  }
  const auto [a, b, c] = world.corners(triangle);
  const vec3 area = cross(b - a, c - a) * 0.5F;
  kernel::LightNode leaf{};
  leaf.center = (a + b + c) / 3.F;
  leaf.radius = std::max({distance(a, leaf.center), distance(b, leaf.center), distance(c, leaf.center)});
  leaf.axis = area / length(area);
  leaf.cos_spread = material.double_sided ? -1 : 1;
  leaf.intensity = kernel::luminance(material.emission * tint) * length(area);
  leaf.range = kernel::unlimited;
  return leaf;
}

}  // namespace

LightTables build_light_tables(const Scene& scene, World& world) {
  LightTables tables;
  std::vector<kernel::LightNode> leaves;
  const auto add_lamp = [&](kernel::LightNode leaf, const kernel::LightData& data) {
    if (!(leaf.intensity > 0)) return;
    leaf.light = static_cast<std::uint32_t>(tables.lights.size());
    leaves.push_back(leaf);
    tables.lights.push_back(data);
  };
  const auto is_baked = [](const Light& light) {
    return light.mobility != Mobility::movable && kernel::luminance(light.intensity) > 0;
  };

  for (const Light& light : scene.lights) {
    if (is_baked(light) && light.type == LightType::directional)
      tables.lights.push_back(punctual_data(light, world.origin));
  }
  tables.sun_count = static_cast<std::uint32_t>(tables.lights.size());
  for (const Light& light : scene.lights) {
    if (!is_baked(light) || light.type == LightType::directional) continue;
    const kernel::LightData data = punctual_data(light, world.origin);
    add_lamp(punctual_leaf(light, data), data);
  }
  for (std::uint32_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    if (!emits(scene.materials[world.triangles[triangle].material])) continue;
    kernel::LightData data{};
    data.triangle = triangle;
    add_lamp(emitter_leaf(scene, world, triangle), data);
  }
  if (leaves.empty()) return tables;

  tables.tree = build_light_tree(std::move(leaves));
  for (std::uint32_t node = 1; node < tables.tree.size(); ++node) {
    const std::uint32_t light = tables.tree[node].light;
    if (light == kernel::none || tables.lights[light].triangle == kernel::none) continue;
    world.triangles[tables.lights[light].triangle].light_node = node;
  }
  return tables;
}

}  // namespace lightkiln
