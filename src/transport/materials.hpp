#pragma once

#include "backend/device.hpp"
#include "lightkiln/observer.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

[[nodiscard]] inline bool is_see_through(const Material& material) {
  return material.alpha_mode != AlphaMode::opaque || material.transmission > 0;
}

[[nodiscard]] inline bool emits(const Material& material) { return kernel::max_component(material.emission) > 0; }

/// The linear value of each 8-bit sRGB code.
const std::vector<float>& srgb_table();

/// Uploads the materials and their textures. Where those overfill one of the device's buffers, the ones that only tint
/// bounces are halved until they fit, with a note.
void upload_materials(Device& device, const Scene& scene, Observer& observer);

}  // namespace lightkiln
