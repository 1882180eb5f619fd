// Fog, by marching along each ray.
#pragma once

#include "render/baked_scene.hpp"
#include "render/picture.hpp"
#include "render/viewpoint.hpp"

namespace lightkiln {

/// Fills the volume's bounds with fog of that extinction, lit by the volume. With `lit`, the scene's lights shine into
/// it too, with their shadows.
void add_fog(const BakedScene& baked, const RenderSettings& settings, float extinction, const Viewpoint& view,
             const DeviceScene* lit, Picture& picture, const std::function<void(double)>& progress);

}  // namespace lightkiln
