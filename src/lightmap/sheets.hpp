// What faces that are lit on both sides mean for the texels beside them.
#pragma once

#include "lightmap/validity.hpp"
#include "transport/device_scene.hpp"

namespace lightkiln {

/// The back of a face tells that a texel is inside or behind something, but a sheet with two sides has no back. On the
/// dim side of such a sheet, this adds to `hidden` what is no room that light must be kept out of:
/// - the open air, as round a rock's foot under a double-sided ground;
/// - a sealed space behind the sheet, as inside a hollow rock above that ground.
void hide_behind_sheets(const DeviceScene& device_scene, const TexelMap& map, std::span<const Links> links,
                        const Patches& patches, std::span<const vec3> light, std::span<float> hidden);

}  // namespace lightkiln
