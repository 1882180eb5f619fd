// Pictures of a page that explain its bake.
#pragma once

#include <span>
#include <vector>

#include "lightmap/lightmap.hpp"
#include "lightmap/validity.hpp"

namespace lightkiln {

/// The pictures of one page that --debug-images writes.
/// `light` is as it was traced, with its variance in w.
std::vector<DebugImage> draw_debug_images(const TexelMap& map, std::uint32_t page, float texels_per_meter,
                                          std::span<const vec4> light, std::span<const Validity> validity);

}  // namespace lightkiln
