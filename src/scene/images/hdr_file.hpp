#pragma once

#include <filesystem>

#include "core/image.hpp"
#include "core/math.hpp"
#include "core/shared_bytes.hpp"

// Both refuse a damaged file, and an image past the limit on size.

namespace lightkiln {

/// A Radiance .hdr file, flat or run-length encoded.
Image<vec3> decode_radiance(const SharedBytes& file);

/// The R, G and B channels of an OpenEXR file, or its Y channel as grey.
Image<vec3> read_exr_colors(const std::filesystem::path& file);

}  // namespace lightkiln
