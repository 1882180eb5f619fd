// Tells, sizes and decodes the image files of textures.
#pragma once

#include <cstdint>
#include <glm/gtc/type_precision.hpp>
#include <optional>
#include <string_view>

#include "core/image.hpp"
#include "core/shared_bytes.hpp"

namespace lightkiln {

using TexturePixels = Image<glm::u8vec4>;

/// From the first bytes, since names and declared types are often wrong. Empty if unknown.
std::string_view sniff_mime_type(const SharedBytes& file);

/// From the header alone; 0 if that cannot be read. Refuses an image past the limit on size, calling it `name`.
std::uint64_t texture_pixel_count(const SharedBytes& file, std::string_view name);

/// PNG, JPEG, WebP, TGA, BMP, PSD or GIF. Empty for anything else, and for a damaged file.
std::optional<TexturePixels> decode_texture(const SharedBytes& file);

SharedBytes encode_png(const TexturePixels& image);

}  // namespace lightkiln
