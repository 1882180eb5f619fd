// The formats that light can be stored in, by name.
#pragma once

#include <string_view>

#include "encode/texture.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln {

/// How light becomes the values that are stored.
enum class Encoding { linear, rgbm, dldr, rgbd };

struct Format {
  std::string_view name;
  Encoding encoding = Encoding::linear;
  Storage storage = Storage::rgba8;
  ColorSpace space = ColorSpace::linear;

  /// Whether a sampler should undo the sRGB curve.
  [[nodiscard]] bool is_srgb() const {
    return (encoding == Encoding::rgbm || encoding == Encoding::dldr) && space == ColorSpace::linear;
  }
  /// With the dot.
  [[nodiscard]] std::string extension(Container container) const;
};

/// Throws Failure::usage for a name that is no format.
Format format_named(std::string_view name, ColorSpace space);

/// The name of the format that Unity uses on the settings' platform; empty if they name none.
std::string_view platform_format(const EncodeSettings& settings);

/// The formats that the settings ask for. Throws Failure::usage for a pairing that cannot be, with those that can.
std::vector<Format> choose_formats(const EncodeSettings& settings);

/// The side of the squares that must not hold two charts, for all these formats at once.
int common_block(std::span<const Format> formats);
bool has_pvrtc(std::span<const Format> formats);

}  // namespace lightkiln
