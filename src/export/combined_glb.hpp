// Writes combined.glb, whose textures have the light in them.
#pragma once

#include "core/archive.hpp"
#include "export/scene_glb.hpp"

namespace lightkiln {

/// The input with each lightmapped surface showing one of `pngs` by its page, whatever a viewer's lights are.
Bytes write_combined_glb(const LoadedScene& input, const Atlas& atlas, std::span<const Bytes> pngs, float exposure);

}  // namespace lightkiln
