#pragma once

#include "backend/device.hpp"
#include "lightkiln/observer.hpp"
#include "scene/light_groups.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

[[nodiscard]] inline bool emits(const Material& material, const std::optional<std::string>& group) {
  return kernel::max_component(material.emission) > 0 && (!group || is_in_group(material.group, *group));
}

/// Uploads the scene's images, and returns where each lies. Where they overfill one of the device's buffers, the ones
/// that only tint bounces are halved until they fit, with a note.
std::vector<kernel::TextureData> upload_images(Device& device, const Scene& scene, Observer& observer);

/// Uploads the materials and their textures, with emission only from `group` if there is one. Returns each light's
/// cookie as an index into the buffer `textures`, or kernel::none.
std::vector<std::uint32_t> upload_materials(Device& device, const Scene& scene,
                                            std::span<const kernel::TextureData> images,
                                            const std::optional<std::string>& group);

}  // namespace lightkiln
