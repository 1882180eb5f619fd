// The scene's materials as passes read them.
#pragma once

#include "scene/lighting/light_groups.hpp"
#include "transport/textures.hpp"

namespace lightkiln {

[[nodiscard]] inline bool emits(const Material& material, std::span<const std::string> groups) {
  return shader::max_component(material.emission) > 0 && place_among(groups, material.group);
}

/// Uploads the materials and their textures, with emission only from `groups` if there are any. Returns each light's
/// cookie as an index into the buffer `textures`, or shader::none.
std::vector<std::uint32_t> upload_materials(Device& device, const Scene& scene, const TexturePlaces& images,
                                            std::span<const std::string> groups);

}  // namespace lightkiln
