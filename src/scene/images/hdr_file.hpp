// Reads Radiance and OpenEXR images.
#pragma once

#include <filesystem>

#include "core/image.hpp"
#include "core/math.hpp"
#include "core/shared_bytes.hpp"
#include "lightkiln/observer.hpp"

// Each gives linear Rec. 709, top row first. Each refuses a damaged file, and an image past the limit on size.

namespace lightkiln {

/// A Radiance .hdr file, with the exposure that its header records undone.
Image<vec3> decode_radiance(const SharedBytes& file);

/// The display window of an OpenEXR file's colour layer; black where it has no data.
Image<vec3> read_exr_colors(const std::filesystem::path& file);

/// As above, for Sky::image. They warn of whatever in the header says that the image is something else.
Image<vec3> decode_radiance_sky(const SharedBytes& file, Observer& observer);
Image<vec3> read_exr_sky(const std::filesystem::path& file, Observer& observer);

}  // namespace lightkiln
