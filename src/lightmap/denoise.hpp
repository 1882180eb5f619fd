#pragma once

#include <span>
#include <vector>

#include "lightmap/links.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {

/// Filters each layer of the light along the links, as far as its own noise warrants, and returns their sum. After
/// that come the sums of each of the `moments`, which are as in Traced and take the light's weights.
/// The device holds at most about `texels_at_once` texels at a time, which does not change the result.
std::vector<vec3> denoise(Device& device, const TexelMap& map, const Links& links, std::span<const ReceivedLight> light,
                          std::span<const vec3> moments = {}, std::size_t texels_at_once = std::size_t{1} << 18U);

}  // namespace lightkiln
