// Samples a texture on the host.
#pragma once

#include "scene/scene.hpp"

namespace lightkiln {

enum class TransferCurve { linear, srgb };

/// A texture's filtered value at a place that its transform has already moved. Alpha is always linear.
vec4 look_up(const Scene& scene, const Texture& texture, const vec2& uv, TransferCurve transfer);

}  // namespace lightkiln
