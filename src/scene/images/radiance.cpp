#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "core/refusal.hpp"
#include "scene/images/hdr_file.hpp"
#include "scene/images/primaries.hpp"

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

std::string_view take_header_line(std::string_view& rest) {
  const std::size_t end = rest.find('\n');
  if (end == std::string_view::npos) refuse_damaged();
  const std::string_view line = rest.substr(0, end);
  rest.remove_prefix(end + 1);
  return line.ends_with('\r') ? line.substr(0, end - 1) : line;
}

/// Whole pixels, where 1 1 1 N repeats the last one. Several of those in a row are the digits of one count.
void take_plain_row(std::string_view& rest, std::span<Rgbe> row) {
  unsigned shift = 0;
  for (std::size_t x = 0; x < row.size();) {
    Rgbe pixel{};
    for (std::uint8_t& channel : pixel) channel = take_byte(rest);
    if (x == 0 || pixel != Rgbe{1, 1, 1, pixel[3]}) {
      row[x++] = pixel;
      shift = 0;
      continue;
    }
    const std::size_t count = std::size_t{pixel[3]} << shift;
    if (shift > 8 || count > row.size() - x) refuse_damaged();
    std::ranges::fill(row.subspan(x, count), row[x - 1]);
    x += count;
    shift += 8;
  }
}

void take_row(std::string_view& rest, std::span<Rgbe> row) {
  const std::array<char, 4> marker{2, 2, static_cast<char>(row.size() >> 8U), static_cast<char>(row.size())};
  if (row.size() < 8 || !rest.starts_with(std::string_view(marker.data(), marker.size()))) {
    take_plain_row(rest, row);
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

std::istringstream words_of(std::string_view text) {
  std::istringstream words{std::string(text)};
  words.imbue(std::locale::classic());
  return words;
}

/// What follows the = of a header line.
template <std::size_t Count>
std::array<double, Count> numbers_of(std::string_view line) {
  std::istringstream words = words_of(line.substr(line.find('=') + 1));
  std::array<double, Count> values{};
  for (double& value : values) {
    if (!(words >> value))
      refuse(fmt::format("the header's \"{:.80}\" lacks a number", line), "mend or delete that line");
  }
  return values;
}

struct RadianceHeader {
  dvec3 exposure{1};  ///< What the pixels have been multiplied by.
  bool xyz = false;
  glm::mat3 primaries_to_rec709{1};
  std::vector<std::string_view> unheeded;  ///< Lines that bear on the picture, but are not applied.
};

RadianceHeader take_header(std::string_view& rest) {
  RadianceHeader header;
  for (std::string_view line = take_header_line(rest); !line.empty(); line = take_header_line(rest)) {
    // Some writers put zeros for an exposure or primaries that they do not know.
    if (line.starts_with("EXPOSURE=")) {
      if (const double exposure = numbers_of<1>(line)[0]; exposure != 0) header.exposure *= exposure;
    } else if (line.starts_with("PRIMARIES=")) {
      if (const auto p = numbers_of<8>(line); p != std::array<double, 8>{})
        header.primaries_to_rec709 = to_rec709({{p[0], p[1]}, {p[2], p[3]}, {p[4], p[5]}, {p[6], p[7]}});
    } else if (line.starts_with("COLORCORR=")) {
      header.exposure *= to_vec3(numbers_of<3>(line));
    } else if (line.starts_with("FORMAT=")) {
      header.xyz = line.find("xyze") != std::string_view::npos;
      if (!header.xyz && line.find("rgbe") == std::string_view::npos)
        refuse("the image is in neither RGB nor XYZ", "save it as RGBE or OpenEXR");
    } else if ((line.starts_with("VIEW=") && line.find("-vt") != std::string_view::npos) ||
               (line.starts_with("GAMMA=") && numbers_of<1>(line)[0] != 1)) {
      header.unheeded.push_back(line);
    }
  }
  if (!all(greaterThan(header.exposure, dvec3(1e-30))) || !all(lessThan(header.exposure, dvec3(1e30))))
    refuse("the header's EXPOSURE or COLORCORR is negative or out of range", "mend or delete that line");
  return header;
}

/// Half of the resolution line, such as "-Y 512".
struct Axis {
  char sign = 0;
  char name = 0;
  int size = 0;

  /// In the file +Y is up, so -Y and +X are an image's own order.
  [[nodiscard]] int place(int index) const { return (sign == '+') == (name == 'X') ? index : size - 1 - index; }
};

Axis take_axis(std::istream& words) {
  Axis axis;
  words >> axis.sign >> axis.name >> axis.size;
  const bool known = (axis.sign == '+' || axis.sign == '-') && (axis.name == 'X' || axis.name == 'Y');
  if (!words || !known || axis.size <= 0) refuse_damaged();
  return axis;
}

Image<vec3> take_pixels(std::string_view rest, const RadianceHeader& header) {
  std::istringstream resolution = words_of(take_header_line(rest));
  const Axis rows = take_axis(resolution);
  const Axis along = take_axis(resolution);
  if (rows.name == along.name) refuse_damaged();
  const bool turned = rows.name == 'X';
  const ivec2 size = turned ? ivec2(rows.size, along.size) : ivec2(along.size, rows.size);
  check_image_size(size.x, size.y, "the image");

  // It grows by rows, so that a header alone cannot claim the memory.
  Image<Rgbe> stored(along.size, 0);
  for (; stored.height < rows.size; ++stored.height) {
    stored.pixels.resize(stored.pixels.size() + along.size);
    take_row(rest, std::span(stored.pixels).last(along.size));
  }

  Image<vec3> image(size.x, size.y);
  const vec3 gain = 1. / header.exposure;
  for (int row = 0; row < rows.size; ++row) {
    for (int i = 0; i < along.size; ++i) {
      const auto [r, g, b, exponent] = stored.at(i, row);
      vec3& pixel = turned ? image.at(rows.place(row), along.place(i)) : image.at(along.place(i), rows.place(row));
      pixel = vec3(r, g, b) * (exponent == 0 ? 0.F : std::ldexp(1.F, exponent - 128 - 8)) * gain;
    }
  }
  convert_colors(image.pixels, header.xyz ? xyz_to_rec709() : header.primaries_to_rec709);
  return image;
}

}  // namespace

Image<vec3> decode_radiance(const SharedBytes& file) {
  std::string_view rest = file.text();
  const RadianceHeader header = take_header(rest);
  return take_pixels(rest, header);
}

Image<vec3> decode_radiance_sky(const SharedBytes& file, Observer& observer) {
  std::string_view rest = file.text();
  const RadianceHeader header = take_header(rest);
  for (const std::string_view line : header.unheeded) {
    observer.warn(fmt::format("the sky is read as linear and equirectangular, though its header has \"{:.80}\"", line));
  }
  return take_pixels(rest, header);
}

}  // namespace lightkiln
