// Draws a baked scene, and turns the result into a picture for a display.
#pragma once

#include "core/archive.hpp"
#include "render/baked_scene.hpp"

namespace lightkiln {

/// Linear radiance.
Image<vec3> draw(BakedScene& baked, const RenderSettings& settings, Observer& observer);

/// Exposed and tone mapped, but for the texel checker, whose colours are no light.
Bytes to_display_png(Image<vec3> radiance, const RenderSettings& settings);

}  // namespace lightkiln
