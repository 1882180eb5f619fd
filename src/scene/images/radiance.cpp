#include <array>
#include <cmath>
#include <sstream>

#include "core/refusal.hpp"
#include "scene/images/hdr_file.hpp"

namespace lightkiln {
namespace {

using Rgbe = std::array<std::uint8_t, 4>;

[[noreturn]] void refuse_damaged() { refuse("the image is cut short or damaged", "export or copy it again"); }

std::uint8_t take_byte(std::string_view& rest) {
  if (rest.empty()) refuse_damaged();
  const auto byte = static_cast<std::uint8_t>(rest.front());
  rest.remove_prefix(1);
  return byte;
}

std::string_view take_line(std::string_view& rest) {
  const std::size_t end = rest.find('\n');
  if (end == std::string_view::npos) refuse_damaged();
  const std::string_view line = rest.substr(0, end);
  rest.remove_prefix(end + 1);
  return line.ends_with('\r') ? line.substr(0, end - 1) : line;
}

void take_row(std::string_view& rest, std::span<Rgbe> row) {
  const std::array<char, 4> marker{2, 2, static_cast<char>(row.size() >> 8U), static_cast<char>(row.size())};
  if (row.size() < 8 || !rest.starts_with(std::string_view(marker.data(), marker.size()))) {
    for (Rgbe& pixel : row) {
      for (std::uint8_t& channel : pixel) channel = take_byte(rest);
    }
    return;
  }
  rest.remove_prefix(marker.size());
  for (std::size_t channel = 0; channel < 4; ++channel) {
    for (std::size_t x = 0; x < row.size();) {
      const std::uint8_t code = take_byte(rest);
      const bool repeats = code > 128;
      const std::size_t end = x + (repeats ? code - 128 : code);
      if (end == x || end > row.size()) refuse_damaged();
      const std::uint8_t repeated = repeats ? take_byte(rest) : 0;
      for (; x < end; ++x) row[x][channel] = repeats ? repeated : take_byte(rest);
    }
  }
}

}  // namespace

Image<vec3> decode_radiance(const SharedBytes& file) {
  std::string_view rest = file.text();
  for (std::string_view line = take_line(rest); !line.empty(); line = take_line(rest)) {
    if (line.starts_with("FORMAT=") && line.find("rgbe") == std::string_view::npos) {
      refuse("the image is not in RGB", "save it as RGBE or OpenEXR");
    }
  }
  std::istringstream resolution{std::string(take_line(rest))};
  resolution.imbue(std::locale::classic());
  std::string down;
  std::string across;
  int width = 0;
  int height = 0;
  if (!(resolution >> down >> height >> across >> width) || width <= 0 || height <= 0) refuse_damaged();
  if (down != "-Y" || across != "+X") refuse("the image is stored flipped or turned", "save it top row first");
  check_image_size(width, height, "the image");

  // It grows by rows, so that a header alone cannot claim the memory.
  Image<vec3> image(width, 0);
  std::vector<Rgbe> row(width);
  for (; image.height < height; ++image.height) {
    take_row(rest, row);
    for (const auto& [r, g, b, exponent] : row) {
      image.pixels.push_back(vec3(r, g, b) * (exponent == 0 ? 0.F : std::ldexp(1.F, exponent - 128 - 8)));
    }
  }
  return image;
}

}  // namespace lightkiln
