// Hides seams.
#pragma once

#include <span>

#include "lightmap/seams.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {

/// Changes the texels along the seams as little as it can, in least squares, so that bilinear samples agree across
/// them. The pages' gutters must be filled.
void stitch(const TexelMap& map, const std::vector<SeamPoint>& seams, std::span<Image<vec3>> pages);

}  // namespace lightkiln
