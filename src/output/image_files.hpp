// Images as OpenEXR, Radiance and PNG files.
#pragma once

#include <filesystem>
#include <glm/gtc/type_precision.hpp>
#include <span>

#include "core/archive.hpp"
#include "core/math.hpp"

namespace lightkiln {

/// 32-bit floats, since real daylight is past the range of halves.
Bytes encode_exr(const Image<vec3>& image);

/// One channel of whole numbers, named "chart".
Bytes encode_chart_exr(const Image<std::uint32_t>& image);
/// Throws Failure::input unless the file is one of those, of that size.
Image<std::uint32_t> read_chart_exr(const std::filesystem::path& file, const ivec2& size);

/// A Radiance .hdr of the image times `gain`.
Bytes encode_radiance(const Image<vec3>& image, float gain);

enum class Highlights { clip, roll_off };

/// An 8-bit sRGB PNG of the image times `gain`.
Bytes encode_png(const Image<vec3>& image, float gain, Highlights highlights);

/// A PNG of these codes as they are, with nothing that would have a loader convert them.
Bytes encode_data_png(const ivec2& size, int channels, std::span<const std::byte> codes);

}  // namespace lightkiln
