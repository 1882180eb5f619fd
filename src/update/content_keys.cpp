#include "update/content_keys.hpp"

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

Key texture_key(const std::optional<Texture>& it, std::span<const Key> images) {
  return it ? key_of(images[it->image], it->uv_set, it->transform, it->wrap_u, it->wrap_v, it->nearest) : Key{};
}

}  // namespace

std::vector<Key> image_keys(const Scene& scene) {
  std::vector<Key> keys(scene.images.size());
  parallel_for(keys.size(), 1, [&](std::size_t i) { keys[i] = key_of(scene.images[i]); });
  return keys;
}

Key reflection_key(const Material& it, std::span<const Key> images) {
  const auto texture = [&](const std::optional<Texture>& own) { return texture_key(own, images); };
  return key_of(it.base_color, texture(it.base_color_texture), it.transmission, texture(it.transmission_texture),
                it.alpha_mode, it.alpha_cutoff, it.double_sided, it.bounce_albedo, texture(it.normal_texture),
                it.normal_scale, it.translucency, texture(it.translucency_texture), it.translucency_color,
                texture(it.translucency_color_texture), it.metal, texture(it.metal_texture));
}

Key emission_key(const Material& material, std::span<const Key> images) {
  if (material.emission == vec3(0)) return {};
  return key_of(material.emission, texture_key(material.emission_texture, images), material.group);
}

Key light_key(const Light& it, std::span<const Key> images) {
  return key_of(it.type, it.position, it.direction, it.intensity, it.range, it.cos_inner, it.cos_outer, it.mobility,
                it.up, it.radius, it.size, it.profile, texture_key(it.cookie, images), it.bulb_radius);
}

}  // namespace lightkiln
