// Pages that hold the surfaces' colour times their light.
#pragma once

#include "atlas/atlas.hpp"

namespace lightkiln {

/// The gain that shows the combined pages well.
float combined_exposure(const Scene& scene, const Atlas& atlas, std::span<const Image<vec3>* const> lights);

/// Albedo x light + emission over one page of the atlas, `scale` times as fine, times `gain`, tone mapped and in sRGB.
Image<glm::u8vec4> combine_page(const Scene& scene, const Atlas& atlas, std::uint32_t page, const Image<vec3>& light,
                                int scale, float gain);

}  // namespace lightkiln
