#include "core/refusal.hpp"
#include "core/shared_bytes.hpp"
#include "encode/texture.hpp"

namespace lightkiln {
namespace {

constexpr std::uint32_t dds_magic = 0x20534444;
constexpr std::uint32_t dx10_code = 0x30315844;

/// DDS_HEADER and DDS_HEADER_DXT10 after the magic number.
struct DdsHeader {
  std::uint32_t magic = dds_magic;
  std::uint32_t size = 124;
  std::uint32_t flags = 0x1007;  ///< Caps, height, width and pixel format.
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  std::uint32_t pitch_or_size = 0;
  std::uint32_t depth = 0;
  std::uint32_t levels = 1;
  std::array<std::uint32_t, 11> reserved{};
  std::array<std::uint32_t, 8> pixel_format{32, 4, dx10_code};
  std::array<std::uint32_t, 5> caps{0x1000};
  std::uint32_t format = 0;
  std::uint32_t dimension = 3;  ///< 2D.
  std::array<std::uint32_t, 3> array{0, 1, 0};
};
static_assert(sizeof(DdsHeader) == 148);

}  // namespace

Bytes write_dds(const GpuTexture& texture) {
  constexpr std::uint32_t has_pitch = 0x8;
  constexpr std::uint32_t has_level_count = 0x20000;
  constexpr std::uint32_t has_linear_size = 0x80000;
  constexpr std::uint32_t complex_with_mips = 0x400008;
  constexpr std::uint32_t all_cube_faces = 0xFE00;
  constexpr std::uint32_t is_cube = 0x4;
  const StorageTraits traits = traits_of(texture.storage);
  DdsHeader header;
  header.flags |= has_level_count | (traits.block > 1 ? has_linear_size : has_pitch);
  header.height = texture.size.y;
  header.width = texture.size.x;
  header.pitch_or_size = texture.levels[0].size() / texture.faces / (traits.block > 1 ? 1 : texture.size.y);
  header.levels = texture.levels.size();
  header.caps[0] |= header.levels > 1 ? complex_with_mips : 0;
  header.format = traits.dxgi[texture.srgb ? 1 : 0];
  if (texture.faces > 1) {
    header.caps[1] = all_cube_faces;
    header.array[0] = is_cube;
  }
  Writer file;
  file(header);
  for (int face = 0; face < texture.faces; ++face) {
    for (const Bytes& level : texture.levels)
      file.take(std::span(level).subspan(level.size() / texture.faces * face, level.size() / texture.faces));
  }
  return std::move(file.bytes);
}

GpuTexture read_dds(std::span<const std::byte> file) {
  const auto require = [](bool sound) {
    if (!sound) refuse("it is not a whole DDS file as lightkiln writes them", "copy or encode it again");
  };
  require(file.size() >= sizeof(DdsHeader));
  const auto header = load_unaligned<DdsHeader>(file.data());
  require(header.magic == dds_magic && header.pixel_format[2] == dx10_code);
  GpuTexture texture = texture_with_format(&StorageTraits::dxgi, header.format, {header.width, header.height, 0});
  const std::size_t bytes = stored_bytes(texture.storage, texture.size);
  require(bytes <= file.size() - sizeof header);
  const std::span<const std::byte> level = file.subspan(sizeof header, bytes);
  texture.levels.emplace_back(level.begin(), level.end());
  return texture;
}

}  // namespace lightkiln
