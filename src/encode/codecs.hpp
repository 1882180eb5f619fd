// Texels to and from each storage. Values are as a sampler without sRGB gives them: from 0 to 1, or floats.
#pragma once

#include <algorithm>

#include "core/image.hpp"
#include "encode/texture.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln {

struct CodecInput {
  Image<vec4> values;
  Image<std::uint8_t> used;  ///< 0 for a texel that no surface reads, which may come back as anything.
  Effort effort = Effort::fast;
  bool srgb = false;
  bool rgbm = false;
};

Bytes compress(Storage storage, const CodecInput& input);
Image<vec4> decompress(Storage storage, bool srgb, std::span<const std::byte> bytes, const ivec2& size);

/// 4 x 4 texels, row by row.
using BlockValues = std::array<vec4, 16>;

struct Block {
  BlockValues values{};
  std::array<bool, 16> used{};  ///< At least one is.
  Effort effort = Effort::fast;
};

using Bits128 = std::array<std::uint64_t, 2>;

Bits128 encode_bc6h(const Block& block);
BlockValues decode_bc6h(const Bits128& bits);

/// These words are stored big-endian.
std::uint64_t encode_etc(const Block& block, bool with_etc2);
/// The modes that encode_etc() uses: all but ETC2's T and H.
BlockValues decode_etc(std::uint64_t bits);
std::uint64_t encode_eac_alpha(const Block& block);
void decode_eac_alpha(std::uint64_t bits, BlockValues& values);

inline bool is_astc(Storage storage) { return storage >= Storage::astc_4x4 && storage <= Storage::astc_hdr_6x6; }
/// Throws Failure::usage if this build has no ASTC.
void require_astc();
Bytes encode_astc(Storage storage, const CodecInput& input);
Image<vec4> decode_astc(Storage storage, bool srgb, std::span<const std::byte> bytes, const ivec2& size);

/// Opaque, 4 bits a texel, for a square whose side is a power of two.
Bytes encode_pvrtc(const CodecInput& input);
Image<vec4> decode_pvrtc(std::span<const std::byte> bytes, const ivec2& size);

/// How much an error in an 8-bit colour counts, so that dark texels keep their detail.
inline float relative_weight(const vec3& color) {
  const float level = std::max({color.x, color.y, color.z}) + 0.03F;
  return 1 / (level * level);
}

}  // namespace lightkiln
