// The FLIP measure of how different two pictures look.
#pragma once

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

/// FLIP (Andersson et al. 2020): how visible the difference is at each pixel, from 0 to 1, at 67 pixels a degree. The
/// images are linear sRGB from 0 to 1.
Image<float> flip(const Image<vec3>& image, const Image<vec3>& reference);

}  // namespace lightkiln
