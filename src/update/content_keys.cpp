#include "update/content_keys.hpp"

#include <utility>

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

Key reflection_key(Material material, std::span<const Key> images) {
  material.name = material.group = "";
  material.emission = vec3(0);
  material.emission_texture.reset();
  material.unlit = false;
  Hasher hasher;
  for (std::optional<Texture>* texture : Material::textures(material))
    hasher(texture_key(std::exchange(*texture, std::nullopt), images));
  hasher(material);
  return hasher.key();
}

Key emission_key(const Material& material, std::span<const Key> images) {
  if (material.emission == vec3(0)) return {};
  return key_of(material.emission, texture_key(material.emission_texture, images), material.group);
}

Key light_key(Light light, std::span<const Key> images) {
  light.name = light.group = "";
  light.channel = -1;
  light.node = no_index;
  const Key cookie = texture_key(std::exchange(light.cookie, std::nullopt), images);
  return key_of(light, cookie);
}

}  // namespace lightkiln
