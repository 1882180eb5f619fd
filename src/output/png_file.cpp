#include <libdeflate.h>

#include "core/srgb.hpp"
#include "output/deflate.hpp"
#include "output/image_files.hpp"

namespace lightkiln {
namespace {

constexpr std::string_view signature = "\x89PNG\r\n\x1A\n";
/// Each byte as its difference from the one above, which suits smooth images and costs next to nothing.
constexpr std::uint8_t filter_up = 2;
/// Some readers refuse chunks far short of the format's 2 GiB.
constexpr std::size_t max_chunk_size = 1U << 22U;

enum class ColorType : std::uint8_t { grey = 0, rgb = 2, rgba = 6 };

std::array<std::uint8_t, 4> big_endian(std::size_t value) {
  const auto byte = [&](unsigned shift) { return static_cast<std::uint8_t>(value >> shift); };
  return {byte(24), byte(16), byte(8), byte(0)};
}

void put_chunk(Writer& file, std::string_view type, std::span<const std::byte> data) {
  file(big_endian(data.size()));
  const std::size_t start = file.bytes.size();
  file.take(std::as_bytes(std::span(type)));
  file.take(data);
  file(big_endian(libdeflate_crc32(0, &file.bytes[start], file.bytes.size() - start)));
}

std::vector<std::uint8_t> filtered_rows(std::span<const std::byte> codes, std::size_t row_size) {
  const std::size_t height = codes.size() / row_size;
  std::vector<std::uint8_t> rows(height * (1 + row_size));
  const std::vector<std::uint8_t> zeros(row_size);
  const std::uint8_t* above = zeros.data();
  for (std::size_t y = 0; y < height; ++y) {
    const auto* own = reinterpret_cast<const std::uint8_t*>(&codes[y * row_size]);
    std::uint8_t* out = &rows[y * (1 + row_size)];
    out[0] = filter_up;
    for (std::size_t x = 0; x < row_size; ++x) out[1 + x] = own[x] - above[x];
    above = own;
  }
  return rows;
}

}  // namespace

Bytes encode_png(const Image<vec3>& image, float gain, Highlights highlights) {
  const std::size_t row_size = std::size_t{3} * image.width;
  std::vector<std::uint8_t> codes(row_size * image.height);
  std::vector<float> row(row_size);
  for (int y = 0; y < image.height; ++y) {
    std::memcpy(row.data(), &image.at(0, y), row_size * sizeof(float));
    for (float& value : row) value *= gain;
    if (highlights == Highlights::roll_off) {
      for (float& value : row) value /= 1 + value;
    }
    to_srgb_codes(row, std::span(codes).subspan(y * row_size, row_size));
  }
  return encode_data_png({image.width, image.height}, 3, std::as_bytes(std::span(codes)));
}

Bytes encode_data_png(const ivec2& size, int channels, std::span<const std::byte> codes) {
  const std::size_t row_size = static_cast<std::size_t>(size.x) * channels;
  const std::vector<std::uint8_t> rows = filtered_rows(codes.first(row_size * size.y), row_size);
  const Bytes stream = zlib_stream(std::as_bytes(std::span(rows)));

  constexpr std::uint8_t bit_depth = 8;
  constexpr std::array<std::uint8_t, 3> default_methods{};  // Of compression, filtering and interlacing.
  const ColorType type = channels == 1 ? ColorType::grey : channels == 3 ? ColorType::rgb : ColorType::rgba;
  Writer header;
  header(big_endian(size.x), big_endian(size.y), bit_depth, type, default_methods);

  Writer file;
  file.take(std::as_bytes(std::span(signature)));
  put_chunk(file, "IHDR", header.bytes);
  for (std::size_t at = 0; at < stream.size(); at += max_chunk_size)
    put_chunk(file, "IDAT", std::span(stream).subspan(at, std::min(max_chunk_size, stream.size() - at)));
  put_chunk(file, "IEND", {});
  return std::move(file.bytes);
}

}  // namespace lightkiln
