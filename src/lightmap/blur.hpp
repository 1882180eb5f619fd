// The blur that --blur asks for.
#pragma once

#include <span>

#include "lightmap/links.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {

/// Spreads each texel's value along the links, about as a Gaussian whose standard deviation is `metres`.
void blur(const TexelMap& map, std::vector<Links> links, float metres, std::span<vec3> values);

}  // namespace lightkiln
