#include <zstd.h>

#include <algorithm>
#include <numeric>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "core/shared_bytes.hpp"
#include "encode/texture.hpp"

namespace lightkiln {
namespace {

constexpr std::string_view identifier = "\xABKTX 20\xBB\r\n\x1A\n";
constexpr std::uint32_t scheme_zstandard = 2;

struct Ktx2Header {
  std::array<char, 12> magic{};
  std::uint32_t format = 0;
  std::uint32_t type_size = 1;
  uvec3 size{0};
  std::uint32_t layers = 0;
  std::uint32_t faces = 1;
  std::uint32_t levels = 1;
  std::uint32_t scheme = 0;
  uvec2 descriptor{0};  ///< Offset and length.
  uvec2 key_values{0};
  std::array<std::uint64_t, 2> global_data{};
};
static_assert(sizeof(Ktx2Header) == 80);

struct Level {
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::uint64_t unpacked_length = 0;
};

// Channels and their qualifiers in a data format descriptor.
constexpr std::uint32_t alpha = 15;
constexpr std::uint32_t is_linear = 0x10;
constexpr std::uint32_t is_exponent = 0x20;
constexpr std::uint32_t is_signed = 0x40;
constexpr std::uint32_t is_float = 0x80;
constexpr std::uint32_t float_one = 0x3F800000;
constexpr std::uint32_t float_minus_one = 0xBF800000;

struct Descriptor {
  std::uint32_t model = 1;
  std::uint32_t type_size = 1;
  std::vector<uvec4> samples;

  void add(std::uint32_t offset, std::uint32_t bits, std::uint32_t channel, std::uint32_t lower = 0,
           std::uint32_t upper = ~0U) {
    samples.emplace_back(offset | (bits - 1) << 16U | channel << 24U, 0, lower, upper);
  }
};

Descriptor describe(const GpuTexture& texture) {
  const std::uint32_t own_alpha = alpha | (texture.srgb ? is_linear : 0);
  Descriptor d;
  const auto plain = [&](std::uint32_t channels, std::uint32_t bits, std::uint32_t qualifiers, std::uint32_t lower,
                         std::uint32_t upper) -> Descriptor&& {
    d.type_size = bits / 8;
    for (std::uint32_t c = 0; c < channels; ++c)
      d.add(c * bits, bits, (c == 3 ? own_alpha : c) | qualifiers, lower, upper);
    return std::move(d);
  };
  const auto block = [&](std::uint32_t model, std::uint32_t bits, std::uint32_t channel, std::uint32_t lower = 0,
                         std::uint32_t upper = ~0U) -> Descriptor&& {
    d.model = model;
    d.add(d.samples.empty() ? 0 : 64, bits, channel, lower, upper);
    return std::move(d);
  };
  switch (texture.storage) {
    case Storage::rgba8:
    case Storage::rgbe:
      return plain(4, 8, 0, 0, 255);
    case Storage::rgba8_signed:
      return plain(4, 8, is_signed, static_cast<std::uint32_t>(-127), 127);
    case Storage::r16f:
    case Storage::rgba16f:
      return plain(texture.storage == Storage::r16f ? 1 : 4, 16, is_signed | is_float, float_minus_one, float_one);
    case Storage::rgba32f:
      return plain(4, 32, is_signed | is_float, float_minus_one, float_one);
    case Storage::r32ui:
    case Storage::rg32ui:
      return plain(texture.storage == Storage::r32ui ? 1 : 2, 32, 0, 0, 1);
    case Storage::rgba16ui:
      return plain(4, 16, 0, 0, 1);
    case Storage::rgb9e5:
      d.type_size = 4;
      for (std::uint32_t c = 0; c < 3; ++c) {
        d.add(9 * c, 9, c, 0, 8448);
        d.add(27, 5, c | is_exponent, 15, 31);
      }
      return d;
    case Storage::bc3:
      d.add(0, 64, own_alpha);
      return block(130, 64, 0);
    case Storage::bc6h:
      return block(133, 128, is_float, 0, float_one);
    case Storage::etc2_alpha:
      d.add(0, 64, own_alpha);
      [[fallthrough]];
    case Storage::etc1:
    case Storage::etc2:
      return block(161, 64, 2);
    case Storage::astc_4x4:
    case Storage::astc_6x6:
      return block(162, 128, 0);
    case Storage::astc_hdr_4x4:
    case Storage::astc_hdr_6x6:
      return block(162, 128, is_signed | is_float, float_minus_one, float_one);
    case Storage::pvrtc:
      return block(164, 64, 0);
  }
  return d;
}

Bytes zstandard(const Bytes& bytes) {
  Bytes packed(ZSTD_compressBound(bytes.size()));
  packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 9));
  return packed;
}

[[noreturn]] void refuse_damaged() {
  refuse("it is not a whole KTX2 file as lightkiln writes them", "copy or bake it again");
}

}  // namespace

Bytes write_ktx2(const GpuTexture& texture, bool with_zstandard) {
  const StorageTraits traits = traits_of(texture.storage);
  const Descriptor descriptor = describe(texture);
  Ktx2Header header{.format = traits.vulkan[texture.srgb ? 1 : 0],
                    .type_size = descriptor.type_size,
                    .size = texture.size,
                    .faces = static_cast<std::uint32_t>(texture.faces),
                    .levels = static_cast<std::uint32_t>(texture.levels.size()),
                    .scheme = with_zstandard ? scheme_zstandard : 0};
  std::ranges::copy(identifier, header.magic.begin());
  std::vector<Level> index(texture.levels.size());
  Writer file;
  file.bytes.resize(sizeof header + index.size() * sizeof(Level));
  const auto position = [&] { return static_cast<std::uint32_t>(file.bytes.size()); };
  const auto pad_to = [&](std::size_t unit) { file.bytes.resize((file.bytes.size() + unit - 1) / unit * unit); };

  const auto block_size = static_cast<std::uint32_t>(24 + 16 * descriptor.samples.size());
  const auto side = static_cast<std::uint32_t>(traits.block - 1);
  constexpr std::uint32_t bt709 = 1U << 8U;
  header.descriptor = {position(), 4 + block_size};
  file(header.descriptor.y, 0U, 2U | block_size << 16U, descriptor.model | bt709 | (texture.srgb ? 2U : 1U) << 16U,
       side | side << 8U, static_cast<std::uint32_t>(traits.block_bytes), 0U);
  file.take(std::as_bytes(std::span(descriptor.samples)));

  header.key_values.x = position();
  using namespace std::string_view_literals;
  const std::string_view orientation = texture.size.z > 0 ? "KTXorientation\0rdi\0"sv : "KTXorientation\0rd\0"sv;
  for (const std::string_view entry : {orientation, "KTXwriter\0lightkiln\0"sv}) {
    file(static_cast<std::uint32_t>(entry.size()));
    file.take(std::as_bytes(std::span(entry)));
    pad_to(4);
  }
  header.key_values.y = position() - header.key_values.x;

  for (std::size_t level = index.size(); level-- > 0;) {
    pad_to(with_zstandard ? 1 : std::lcm(traits.block_bytes, 4));
    const std::size_t offset = file.bytes.size();
    file.take(with_zstandard ? zstandard(texture.levels[level]) : texture.levels[level]);
    index[level] = {offset, file.bytes.size() - offset, texture.levels[level].size()};
  }
  std::memcpy(file.bytes.data(), &header, sizeof header);
  std::memcpy(&file.bytes[sizeof header], index.data(), index.size() * sizeof(Level));
  return std::move(file.bytes);
}

GpuTexture read_ktx2(std::span<const std::byte> file) {
  if (file.size() < sizeof(Ktx2Header)) refuse_damaged();
  const auto header = load_unaligned<Ktx2Header>(file.data());
  if (!std::ranges::equal(header.magic, identifier) || header.layers != 0 || header.faces != 1 || header.levels < 1 ||
      header.levels > 15 || (header.scheme != 0 && header.scheme != scheme_zstandard) ||
      file.size() < sizeof header + header.levels * sizeof(Level)) {
    refuse_damaged();
  }
  GpuTexture texture = texture_with_format(&StorageTraits::vulkan, header.format, header.size);
  for (std::size_t level = 0; level < header.levels; ++level) {
    const auto [offset, length, unpacked] = load_unaligned<Level>(&file[sizeof header + level * sizeof(Level)]);
    if (offset > file.size() || length > file.size() - offset ||
        unpacked != stored_bytes(texture.storage, texture.level_size(level)))
      refuse_damaged();
    const std::span<const std::byte> stored = file.subspan(offset, length);
    if ((header.scheme == 0 ? length : ZSTD_getFrameContentSize(stored.data(), length)) != unpacked) refuse_damaged();
    check_limit(unpacked, scene_limits::file_bytes, "bytes in one level", "bake again");
    Bytes& bytes = texture.levels.emplace_back(unpacked);
    if (header.scheme == 0) {
      std::ranges::copy(stored, bytes.begin());
    } else if (ZSTD_decompress(bytes.data(), unpacked, stored.data(), length) != unpacked) {
      refuse_damaged();
    }
  }
  return texture;
}

}  // namespace lightkiln
