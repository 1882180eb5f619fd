#include "encode/codecs.hpp"

#include <utility>

#include <squish.h>

#include "core/parallel.hpp"
#include "core/shared_bytes.hpp"
#include "encode/floats.hpp"

namespace lightkiln {
namespace {

using Halves = std::array<std::uint16_t, 4>;

template <class Value>
void store(std::byte* address, const Value& value) {
  std::memcpy(address, &value, sizeof value);
}

void encode_bc3(const Block& block, std::byte* out) {
  std::array<std::uint32_t, 16> texels{};
  int mask = 0;
  for (std::size_t i = 0; i < texels.size(); ++i) {
    texels[i] = packUnorm4x8(block.values[i]);
    mask |= block.used[i] ? 1 << i : 0;
  }
  const int fit = block.effort == Effort::best ? squish::kColourIterativeClusterFit : squish::kColourClusterFit;
  squish::CompressMasked(reinterpret_cast<const squish::u8*>(texels.data()), mask, out, squish::kDxt5 | fit);
}

BlockValues decode_bc3(const std::byte* bytes) {
  std::array<std::uint32_t, 16> texels{};
  squish::Decompress(reinterpret_cast<squish::u8*>(texels.data()), bytes, squish::kDxt5);
  BlockValues values;
  std::ranges::transform(texels, values.begin(), [](std::uint32_t texel) { return glm::unpackUnorm4x8(texel); });
  return values;
}

void encode_block(Storage storage, const Block& block, std::byte* out) {
  if (storage == Storage::bc3) return encode_bc3(block, out);
  if (storage == Storage::bc6h) return store(out, encode_bc6h(block));
  if (storage == Storage::etc2_alpha) store(std::exchange(out, out + 8), __builtin_bswap64(encode_eac_alpha(block)));
  store(out, __builtin_bswap64(encode_etc(block, storage != Storage::etc1)));
}

BlockValues decode_block(Storage storage, const std::byte* bytes) {
  if (storage == Storage::bc3) return decode_bc3(bytes);
  if (storage == Storage::bc6h) return decode_bc6h(load_unaligned<Bits128>(bytes));
  const auto word = [&](std::size_t offset) {
    return __builtin_bswap64(load_unaligned<std::uint64_t>(bytes + offset));
  };
  BlockValues values = decode_etc(word(storage == Storage::etc2_alpha ? 8 : 0));
  if (storage == Storage::etc2_alpha) decode_eac_alpha(word(0), values);
  return values;
}

void encode_texel(Storage storage, const vec4& value, std::byte* out) {
  if (storage == Storage::rgba16f)
    return store(out, Halves{to_half(value.x), to_half(value.y), to_half(value.z), to_half(value.w)});
  store(out, storage == Storage::rgb9e5 ? to_rgb9e5(value)
             : storage == Storage::rgbe ? to_rgbe(value)
                                        : packUnorm4x8(value));
}

vec4 decode_texel(Storage storage, const std::byte* bytes) {
  if (storage == Storage::rgba16f) return glm::unpackHalf4x16(load_unaligned<std::uint64_t>(bytes));
  const auto word = load_unaligned<std::uint32_t>(bytes);
  if (storage == Storage::rgba8) return glm::unpackUnorm4x8(word);
  return {storage == Storage::rgb9e5 ? from_rgb9e5(word) : from_rgbe(word), 1};
}

Block block_at(const CodecInput& input, const ivec2& corner) {
  Block block{.effort = input.effort};
  for (int i = 0; i < 16; ++i) {
    const ivec2 wanted = corner + ivec2(i % 4, i / 4);
    const ivec2 pixel = min(wanted, ivec2(input.values.width, input.values.height) - 1);
    block.values[i] = input.values.at(pixel.x, pixel.y);
    block.used[i] = pixel == wanted && input.used.at(pixel.x, pixel.y) != 0;
  }
  if (std::ranges::count(block.used, true) == 0) block.used.fill(true);
  return block;
}

/// Calls `visit(corner, offset)` for each block, across the cores.
template <class Visit>
void for_each_block(Storage storage, const ivec2& size, const Visit& visit) {
  const StorageTraits traits = traits_of(storage);
  const ivec2 blocks = (size + traits.block - 1) / traits.block;
  parallel_for(blocks.y, 1, [&](std::size_t row) {
    for (int column = 0; column < blocks.x; ++column)
      visit(ivec2(column, row) * traits.block, (row * blocks.x + column) * traits.block_bytes);
  });
}

}  // namespace

Bytes compress(Storage storage, const CodecInput& input) {
  if (is_astc(storage)) return encode_astc(storage, input);
  if (storage == Storage::pvrtc) return encode_pvrtc(input);
  const ivec2 size(input.values.width, input.values.height);
  const bool has_blocks = traits_of(storage).block > 1;
  Bytes bytes(stored_bytes(storage, {size, 0}));
  for_each_block(storage, size, [&](const ivec2& corner, std::size_t offset) {
    if (has_blocks) return encode_block(storage, block_at(input, corner), &bytes[offset]);
    encode_texel(storage, input.values.at(corner.x, corner.y), &bytes[offset]);
  });
  return bytes;
}

Image<vec4> decompress(Storage storage, bool srgb, std::span<const std::byte> bytes, const ivec2& size) {
  if (is_astc(storage)) return decode_astc(storage, srgb, bytes, size);
  if (storage == Storage::pvrtc) return decode_pvrtc(bytes, size);
  const bool has_blocks = traits_of(storage).block > 1;
  Image<vec4> image(size.x, size.y);
  for_each_block(storage, size, [&](const ivec2& corner, std::size_t offset) {
    if (!has_blocks) {
      image.at(corner.x, corner.y) = decode_texel(storage, &bytes[offset]);
      return;
    }
    const BlockValues values = decode_block(storage, &bytes[offset]);
    for (int i = 0; i < 16; ++i) {
      if (image.contains(corner.x + i % 4, corner.y + i / 4)) image.at(corner.x + i % 4, corner.y + i / 4) = values[i];
    }
  });
  return image;
}

}  // namespace lightkiln
