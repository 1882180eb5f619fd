// A texture as a GPU takes it, and its KTX2 and DDS files.
#pragma once

#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/math.hpp"

namespace lightkiln {

/// How texels are stored, apart from their transfer function.
enum class Storage {
  rgba8,
  rgba8_signed,
  rgbe,
  r16f,
  rgba16f,
  rgba32f,
  r32ui,
  rg32ui,
  rgba16ui,
  rgb9e5,
  bc3,
  bc6h,
  etc1,
  etc2,
  etc2_alpha,
  astc_4x4,
  astc_6x6,
  astc_hdr_4x4,
  astc_hdr_6x6,
  pvrtc
};

struct StorageTraits {
  int block = 1;  ///< Texels across one.
  std::size_t block_bytes = 4;
  std::array<std::uint32_t, 2> vulkan{};  ///< Its VkFormat, and that with sRGB; 0 where there is none.
  std::array<std::uint32_t, 2> dxgi{};
};

StorageTraits traits_of(Storage storage);

/// The size of one level.
std::size_t stored_bytes(Storage storage, const ivec3& size);

/// A texture as a GPU takes it.
struct GpuTexture {
  Storage storage = Storage::rgba8;
  bool srgb = false;
  ivec3 size{1, 1, 0};        ///< A depth of 0 is 2D.
  std::vector<Bytes> levels;  ///< Largest first.
  int faces = 1;              ///< A cube map has 6 in each level, and can only be written.

  [[nodiscard]] ivec3 level_size(std::size_t level) const { return max(size >> static_cast<int>(level), 1); }
};

template <class Texel>
GpuTexture texture_from(Storage storage, const ivec3& size, const std::vector<Texel>& texels) {
  const std::span<const std::byte> bytes = std::as_bytes(std::span(texels));
  return {storage, false, size, {Bytes(bytes.begin(), bytes.end())}};
}

/// The first level's texels.
template <class Texel>
std::vector<Texel> texels_of(const GpuTexture& texture) {
  std::vector<Texel> texels(texture.levels[0].size() / sizeof(Texel));
  std::memcpy(static_cast<void*>(texels.data()), texture.levels[0].data(), texels.size() * sizeof(Texel));
  return texels;
}

Bytes write_ktx2(const GpuTexture& texture, bool zstandard = false);
/// Reads the formats that we write. Throws Failure::input.
GpuTexture read_ktx2(std::span<const std::byte> file);

/// A 2D texture or a cube map whose storage has a DXGI format.
Bytes write_dds(const GpuTexture& texture);
/// The first level of what write_dds() wrote. Throws Failure::input.
GpuTexture read_dds(std::span<const std::byte> file);

/// A texture without levels whose storage has that number in the given column of its traits. Throws Failure::input.
GpuTexture texture_with_format(std::array<std::uint32_t, 2> StorageTraits::*column, std::uint32_t format,
                               const uvec3& size);

}  // namespace lightkiln
