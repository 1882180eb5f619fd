#include "scene/images/png.hpp"

#include <libdeflate.h>

#include <bit>
#include <string>

namespace lightkiln {
namespace {

constexpr std::size_t signature_size = 8;
constexpr std::size_t chunk_overhead = 12;  // length, type and checksum
constexpr std::uint8_t rgb_type = 2;
constexpr std::uint8_t rgba_type = 6;

enum class RowFilter : std::uint8_t { none, sub, up, average, paeth };

/// One pixel's channels, worked on together.
using Bytes4 = std::uint8_t __attribute__((vector_size(4)));
using Lanes = std::int32_t __attribute__((vector_size(16)));

Lanes load_pixel(const void* address) {
  const auto word = load_unaligned<std::int32_t>(static_cast<const std::byte*>(address));
  return __builtin_convertvector(std::bit_cast<Bytes4>(word), Lanes);
}

std::uint32_t big_endian(const SharedBytes& file, std::size_t offset) {
  return __builtin_bswap32(load_unaligned<std::uint32_t>(file.data() + offset));
}

/// The zlib stream, joined from its chunks. Empty if a colour is keyed out or the file is cut short.
std::string compressed_rows(const SharedBytes& file) {
  std::string stream;
  stream.reserve(file.size());
  for (std::size_t offset = signature_size; file.holds(offset, chunk_overhead);) {
    const std::size_t length = big_endian(file, offset);
    const std::string_view type = file.text().substr(offset + 4, 4);
    if (type == "IEND") break;
    if (type == "tRNS" || !file.holds(offset, chunk_overhead + length)) return {};
    if (type == "IDAT") stream += file.text().substr(offset + 8, length);
    offset += chunk_overhead + length;
  }
  return stream;
}

Lanes paeth_predictor(Lanes left, Lanes above, Lanes corner) {
  const auto magnitude = [](Lanes value) { return value < 0 ? -value : value; };
  const Lanes off_left = magnitude(above - corner);
  const Lanes off_above = magnitude(left - corner);
  const Lanes off_corner = magnitude(left + above - 2 * corner);
  const Lanes off_other = off_above < off_corner ? off_above : off_corner;
  return off_left > off_other ? (off_above > off_corner ? corner : above) : left;
}

struct Row {
  const std::byte* filtered;  ///< Readable for four bytes at every pixel.
  std::size_t pixel_size;
  const glm::u8vec4* above;
  std::span<glm::u8vec4> pixels;
};

template <class Predictor>
void unfilter(const Row row, const Predictor& predict) {
  const Bytes4 opaque{0, 0, 0, static_cast<std::uint8_t>(row.pixel_size == 3 ? 0xFF : 0)};
  Lanes left{};
  Lanes corner{};
  for (std::size_t x = 0; x < row.pixels.size(); ++x) {
    const Lanes above = load_pixel(row.above + x);
    left = (load_pixel(row.filtered + x * row.pixel_size) + predict(left, above, corner)) & 0xFF;
    corner = above;
    const Bytes4 pixel = __builtin_convertvector(left, Bytes4) | opaque;
    std::memcpy(&row.pixels[x].x, &pixel, sizeof pixel);
  }
}

bool unfilter(const Row& row, RowFilter filter) {
  switch (filter) {
    case RowFilter::none:
      unfilter(row, [](Lanes, Lanes, Lanes) { return Lanes{}; });
      return true;
    case RowFilter::sub:
      unfilter(row, [](Lanes left, Lanes, Lanes) { return left; });
      return true;
    case RowFilter::up:
      unfilter(row, [](Lanes, Lanes above, Lanes) { return above; });
      return true;
    case RowFilter::average:
      unfilter(row, [](Lanes left, Lanes above, Lanes) { return (left + above) >> 1; });
      return true;
    case RowFilter::paeth:
      unfilter(row, [](Lanes left, Lanes above, Lanes corner) { return paeth_predictor(left, above, corner); });
      return true;
  }
  return false;
}

}  // namespace

std::optional<PngHeader> read_png_header(const SharedBytes& file) {
  if (!file.holds(0, 29) || !file.text().starts_with("\x89PNG") || file.text().substr(12, 4) != "IHDR") return {};
  const unsigned char* bytes = file.unsigned_data();
  return PngHeader{big_endian(file, 16), big_endian(file, 20), bytes[24], bytes[25], bytes[28] != 0};
}

std::optional<TexturePixels> decode_common_png(const SharedBytes& file) {
  const std::optional<PngHeader> header = read_png_header(file);
  if (!header || header->bit_depth != 8 || header->interlaced || header->width == 0 || header->height == 0) return {};
  if (header->color_type != rgb_type && header->color_type != rgba_type) return {};

  const std::size_t pixel_size = header->color_type == rgb_type ? 3 : 4;
  const std::size_t row_size = 1 + header->width * pixel_size;
  const std::size_t size = row_size * header->height;
  const std::string stream = compressed_rows(file);
  const auto rows = std::make_unique_for_overwrite<std::byte[]>(size + 1);
  rows[size] = {};
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater || libdeflate_zlib_decompress(inflater.get(), stream.data(), stream.size(), rows.get(), size,
                                              nullptr) != LIBDEFLATE_SUCCESS) {
    return {};
  }

  TexturePixels image(static_cast<int>(header->width), static_cast<int>(header->height));
  const std::vector<glm::u8vec4> black_row(header->width, glm::u8vec4(0));
  for (int y = 0; y < image.height; ++y) {
    const std::byte* filtered = &rows[y * row_size];
    const Row row{filtered + 1, pixel_size, y == 0 ? black_row.data() : &image.at(0, y - 1),
                  std::span(&image.at(0, y), header->width)};
    if (!unfilter(row, static_cast<RowFilter>(filtered[0]))) return {};
  }
  return image;
}

}  // namespace lightkiln
