#include <fmt/core.h>

#include "encode/floats.hpp"
#include "output/image_files.hpp"

namespace lightkiln {
namespace {

/// The format has runs only in rows of these widths.
constexpr int min_run_width = 8;
constexpr int max_run_width = 0x7FFF;
/// A count up to this is of bytes as they are; what a count has above it is the length of a run.
constexpr std::size_t max_literals = 128;
constexpr std::size_t max_run = 127;

/// Where three equal bytes next follow each other, which is the shortest run that saves any.
std::size_t next_run(std::span<const std::byte> bytes, std::size_t from) {
  for (; from + 2 < bytes.size(); ++from) {
    // One test, which the processor can predict in noise.
    if (((bytes[from] ^ bytes[from + 1]) | (bytes[from] ^ bytes[from + 2])) == std::byte{0}) return from;
  }
  return bytes.size();
}

void put_runs(Writer& file, std::span<const std::byte> bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    for (const std::size_t run = next_run(bytes, at); at < run;) {
      const std::size_t count = std::min(run - at, max_literals);
      file.bytes.push_back(static_cast<std::byte>(count));
      file.take(bytes.subspan(at, count));
      at += count;
    }
    if (at == bytes.size()) return;
    std::size_t count = 1;
    while (count < max_run && at + count < bytes.size() && bytes[at + count] == bytes[at]) ++count;
    file.bytes.push_back(static_cast<std::byte>(max_literals + count));
    file.bytes.push_back(bytes[at]);
    at += count;
  }
}

}  // namespace

Bytes encode_radiance(const Image<vec3>& image, float gain) {
  const std::string header =
      fmt::format("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n", image.height, image.width);
  Writer file;
  file.bytes.reserve(header.size() + image.pixels.size() * sizeof(std::uint32_t));
  file.take(std::as_bytes(std::span(header)));
  std::vector<std::uint32_t> row(image.width);
  Bytes channel(image.width);
  for (int y = 0; y < image.height; ++y) {
    std::ranges::transform(std::span(&image.at(0, y), row.size()), row.begin(),
                           [gain](const vec3& pixel) { return to_rgbe(pixel * gain); });
    if (image.width < min_run_width || image.width > max_run_width) {
      file.take(std::as_bytes(std::span(row)));
      continue;
    }
    file(std::array<std::uint8_t, 4>{2, 2, static_cast<std::uint8_t>(image.width / 256),
                                     static_cast<std::uint8_t>(image.width % 256)});
    for (const unsigned shift : {0, 8, 16, 24}) {
      std::ranges::transform(row, channel.begin(),
                             [=](std::uint32_t rgbe) { return static_cast<std::byte>(rgbe >> shift); });
      put_runs(file, channel);
    }
  }
  return std::move(file.bytes);
}

}  // namespace lightkiln
