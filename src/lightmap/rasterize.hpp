#pragma once

#include <span>
#include <vector>

#include "backend/device.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {

/// Finds every texel that the facets cover or touch, with the pass in shaders/passes/rasterize.comp.
TexelMap rasterize(Device& device, const World& world, std::vector<Facet> facets, std::span<const ivec2> page_sizes,
                   bool smooth);

}  // namespace lightkiln
