// A quick decoder for the common kinds of PNG.
#pragma once

#include <cstdint>
#include <optional>

#include "scene/images/texture_file.hpp"

namespace lightkiln {

struct PngHeader {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint8_t bit_depth = 0;
  std::uint8_t color_type = 0;
  bool interlaced = false;
};

std::optional<PngHeader> read_png_header(const SharedBytes& file);

/// A fast path for what nearly every PNG texture is: 8-bit RGB or RGBA, not interlaced. Decoding is most of a scene's
/// load time, and libdeflate inflates several times faster than stb. Empty for any other PNG.
std::optional<TexturePixels> decode_common_png(const SharedBytes& file);

}  // namespace lightkiln
