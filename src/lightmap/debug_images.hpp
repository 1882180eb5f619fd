#pragma once

#include <span>
#include <vector>

#include "lightmap/lightmap.hpp"
#include "lightmap/validity.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {

/// The pictures of one page that --debug-images writes.
std::vector<DebugImage> draw_debug_images(const TexelMap& map, std::uint32_t page, float texels_per_meter,
                                          std::span<const ReceivedLight> light, std::span<const Validity> validity);

}  // namespace lightkiln
