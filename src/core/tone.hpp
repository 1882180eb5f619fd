// Exposure and tone mapping, for pictures that people look at.
#pragma once

#include <span>

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

/// The brightness below which the share `rank` of the images' lit pixels lie; 1 if none is lit.
float brightness_at(std::span<const Image<vec3>* const> images, double rank);

/// The gain that shows a typical pixel as a middle tone.
float automatic_exposure(std::span<const Image<vec3>* const> images);

/// Khronos PBR Neutral, from linear light to linear values below 1.
vec3 tone_map(vec3 color);

}  // namespace lightkiln
