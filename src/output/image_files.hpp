#pragma once

#include <cstddef>
#include <vector>

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

using Bytes = std::vector<std::byte>;

/// 32-bit floats, since real daylight is past the range of halves.
Bytes encode_exr(const Image<vec3>& image);

/// A Radiance .hdr of the image times `gain`.
Bytes encode_radiance(const Image<vec3>& image, float gain);

enum class Highlights { clip, roll_off };

/// An 8-bit sRGB PNG of the image times `gain`.
Bytes encode_png(const Image<vec3>& image, float gain, Highlights highlights);

}  // namespace lightkiln
