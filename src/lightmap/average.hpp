// Averages a material's properties over texels, on the device that holds its textures.
#pragma once

#include "backend/device.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {

/// Runs one of the `average_*` passes over some points of each of `texels`, which are of `map`.
std::vector<vec4> average_over_texels(Device& device, const TexelMap& map, std::span<const Texel> texels, Kernel pass);

}  // namespace lightkiln
