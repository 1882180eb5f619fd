// The scene's materials as passes read them.
#pragma once

#include "scene/lighting/light_groups.hpp"
#include "transport/textures.hpp"

namespace lightkiln {

[[nodiscard]] inline bool emits(const Material& material, const std::optional<std::string>& group) {
  return shader::max_component(material.emission) > 0 && (!group || is_in_group(material.group, *group));
}

/// Uploads the materials and their textures, with emission only from `group` if there is one. Returns each light's
/// cookie as an index into the buffer `textures`, or shader::none.
std::vector<std::uint32_t> upload_materials(Device& device, const Scene& scene, const TexturePlaces& images,
                                            const std::optional<std::string>& group);

}  // namespace lightkiln
