#include "scene/lighting/ies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/decimal.hpp"
#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/scene.hpp"
#include "settings/typed_json.hpp"
#include "settings/values.hpp"

namespace lightkiln {
namespace {

constexpr int profile_columns = 144;
enum Type { type_c = 1, type_b = 2, type_a = 3 };

/// Whether a line, in capitals and without spaces, names a version of the standard from 1995 on.
bool names_later_version(std::string_view line) {
  for (const std::string_view mark : {"LM-63", "LM63", "IESNA"}) {
    const std::size_t at = line.find(mark);
    if (line.starts_with('[') || at == std::string_view::npos) continue;
    const std::string_view rest = line.substr(std::min(line.find_first_not_of("-:", at + mark.size()), line.size()));
    const std::string_view year = rest.substr(0, rest.find_first_not_of("0123456789"));
    if (year.size() == 2 || year.size() == 4) return !year.ends_with("86") && !year.ends_with("91");
  }
  return false;
}

struct IesHeader {
  std::string tilt;  ///< What follows "TILT=", in capitals and without spaces.
  /// The versions of 1986, whose files name none, and of 1991. Later ones keep the field for other uses.
  bool has_ballast_lamp_factor = true;
};

/// Hands out the numbers after the header, however they are broken into lines.
class Numbers {
 public:
  explicit Numbers(std::string_view text) : rest_(text) {}

  IesHeader read_header() {
    IesHeader header;
    while (!rest_.empty()) {
      std::string line;
      const std::size_t end = std::min(rest_.find_first_of("\r\n"), rest_.size());
      for (const char c : rest_.substr(0, end)) {
        if (c != ' ' && c != '\t') line += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
      }
      advance(end);
      if (line.starts_with("TILT=")) {
        header.tilt = line.substr(5);
        return header;
      }
      if (names_later_version(line)) header.has_ballast_lamp_factor = false;
      advance(std::min<std::size_t>(rest_.size(), 1));
    }
    fail("the file ends with no line that starts with TILT=");
  }

  double next(std::string_view what, double least = -1e30, double most = 1e30) {
    constexpr std::string_view gaps = " \t\r\n,;\x1A";
    advance(std::min(rest_.find_first_not_of(gaps), rest_.size()));
    if (rest_.empty()) fail(fmt::format("the file ends where {} should be", what));
    const std::string_view word = rest_.substr(0, rest_.find_first_of(gaps));
    const std::optional<double> value = to_number(word);
    if (!value) fail(fmt::format("\"{:.20}\" stands where {} should be", word, what));
    if (*value < least || *value > most)
      fail(fmt::format("{} is {}, and must be from {} to {}", what, as_typed(*value), as_typed(least), as_typed(most)));
    advance(word.size());
    return *value;
  }

  std::size_t count(std::string_view what, double least, double most) {
    const double value = next(what, least, most);
    if (value != std::floor(value)) fail(fmt::format("{} is {}, and must be whole", what, as_typed(value)));
    return static_cast<std::size_t>(value);
  }

  std::vector<double> angles(std::size_t count, std::string_view what, double most) {
    std::vector<double> values;
    while (values.size() < count) values.push_back(next(what, values.empty() ? -180 : values.back(), most));
    return values;
  }

  /// A trailing number means that the counts were wrong, as they are after decimal commas.
  void expect_end() {
    advance(std::min(rest_.find_first_not_of(" \t\r\n,;\x1A"), rest_.size()));
    if (!rest_.empty() && to_number(rest_.substr(0, rest_.find_first_of(" \t\r\n,;"))))
      fail("there are more numbers than the file's counts of angles call for");
  }

  [[noreturn]] void fail(std::string_view cause) const {
    refuse(fmt::format("line {}: {}", line_, cause), "mend it there, or get the LM-63 file again from its maker");
  }

 private:
  void advance(std::size_t characters) {
    for (std::size_t i = 0; i < characters; ++i) {
      const bool ends_line = rest_[i] == '\n' || (rest_[i] == '\r' && !rest_.substr(i + 1).starts_with('\n'));
      line_ += ends_line ? 1 : 0;
    }
    rest_.remove_prefix(characters);
  }

  std::string_view rest_;
  int line_ = 1;
};

struct Table {
  Type type = type_c;
  std::vector<double> vertical;
  std::vector<double> horizontal;
  std::vector<double> candela;  ///< One run of vertical angles for each horizontal one.

  [[nodiscard]] double in_plane(std::size_t plane, double angle) const {
    constexpr double slack = 1e-4;
    if (angle < vertical.front() - slack || angle > vertical.back() + slack) return 0;
    const auto [low, high, share] = locate(vertical, angle);
    return std::lerp(candela[plane * vertical.size() + low], candela[plane * vertical.size() + high], share);
  }

  /// Files leave out the planes that symmetry gives.
  [[nodiscard]] double type_c_at(double down, double round) const {
    const double first = horizontal.front();
    const double span = horizontal.back() - first;
    round = std::fmod(round - first + 720, 360);
    if (span <= 180 && round > 180) round = 360 - round;
    if (span <= 90 && round > 90) round = 180 - round;
    if (span > 180 && round > span) {
      return std::lerp(in_plane(horizontal.size() - 1, down), in_plane(0, down), (round - span) / (360 - span));
    }
    return between_planes(down, first + round);
  }

  /// `d` is in the light's own frame, with z along its beam.
  [[nodiscard]] double floodlight_at(const dvec3& d) const {
    const double rise = glm::degrees(type == type_a ? std::asin(d.y) : std::atan2(d.y, d.z));
    double side = glm::degrees(type == type_a ? std::atan2(d.x, d.z) : std::asin(d.x));
    if (horizontal.front() == 0) side = std::abs(side);
    if (side < horizontal.front() || side > horizontal.back() + 1e-4) return 0;
    return between_planes(vertical.front() == 0 ? std::abs(rise) : rise, side);
  }

 private:
  struct Place {
    std::size_t low;
    std::size_t high;
    double share;
  };

  static Place locate(const std::vector<double>& angles, double angle) {
    const std::size_t high =
        std::min<std::size_t>(std::ranges::lower_bound(angles, angle) - angles.begin(), angles.size() - 1);
    const std::size_t low = high - std::min<std::size_t>(high, 1);
    const double step = angles[high] - angles[low];
    return {low, high, step > 0 ? std::clamp((angle - angles[low]) / step, 0.0, 1.0) : 0};
  }

  [[nodiscard]] double between_planes(double angle, double plane) const {
    const auto [low, high, share] = locate(horizontal, plane);
    return std::lerp(in_plane(low, angle), in_plane(high, angle), share);
  }
};

Table read_table(Numbers& numbers, const IesHeader& header) {
  constexpr auto most = static_cast<double>(scene_limits::ies_values);
  numbers.next("the number of lamps");
  numbers.next("the lumens of a lamp");
  double factor = numbers.next("the candela multiplier", 0, 1e9);
  const std::size_t vertical = numbers.count("the number of vertical angles", 1, most);
  const std::size_t horizontal =
      numbers.count("the number of horizontal angles", 1, std::floor(most / static_cast<double>(vertical)));
  Table table;
  table.type = static_cast<Type>(numbers.count("the photometric type", type_c, type_a));
  for (const char* what : {"the unit of length", "the width", "the length", "the height"}) numbers.next(what);
  // Some makers write 0 for a ballast that they did not measure.
  const auto apply = [&](std::string_view what) {
    if (const double ballast = numbers.next(what, 0, 1e3); ballast > 0) factor *= ballast;
  };
  apply("the ballast factor");
  if (header.has_ballast_lamp_factor) {
    apply("the ballast-lamp factor");
  } else {
    numbers.next("the number after the ballast factor");
  }
  numbers.next("the input watts");
  table.vertical = numbers.angles(vertical, "a vertical angle", 180.01);
  table.horizontal = numbers.angles(horizontal, "a horizontal angle", 360.01);
  // Goniometers report a little below zero in the dark.
  while (table.candela.size() < vertical * horizontal)
    table.candela.push_back(std::max(numbers.next("a candela value", -1e6, 1e12), 0.0) * factor);
  numbers.expect_end();
  return table;
}

}  // namespace

Photometry parse_ies(std::string_view bytes) {
  const std::string text = to_utf8(bytes);
  Numbers numbers(text);
  Photometry result;
  const IesHeader header = numbers.read_header();
  result.tilt_ignored = header.tilt != "NONE" && header.tilt != "INCLUDE";
  if (header.tilt == "INCLUDE") {
    numbers.next("the lamp's geometry");
    const std::size_t count = numbers.count("the number of tilt angles", 0, 1e4);
    for (std::size_t i = 0; i < count; ++i) numbers.next("a tilt angle");
    for (std::size_t i = 0; i < count; ++i) result.tilt_ignored |= numbers.next("a tilt factor") != 1;
  }
  const Table table = read_table(numbers, header);
  const double peak = std::ranges::max(table.candela);
  if (!(peak > 1e-30 && peak <= scene_limits::brightness))
    numbers.fail(fmt::format("its brightest value is {} candela", as_typed(peak)));
  result.peak_candela = static_cast<float>(peak);

  const bool round = table.type == type_c && table.horizontal.size() == 1;
  result.profile = {round ? 1 : profile_columns, static_cast<int>(std::lround(std::numbers::pi / profile_step)) + 1};
  for (int y = 0; y < result.profile.height; ++y) {
    for (int x = 0; x < result.profile.width; ++x) {
      const dvec2 degrees(360.0 * x / result.profile.width, 180.0 * y / (result.profile.height - 1));
      const dvec2 a = radians(degrees);
      const double candela =
          table.type == type_c
              ? table.type_c_at(degrees.y, degrees.x)
              : table.floodlight_at({std::sin(a.y) * std::cos(a.x), std::sin(a.y) * std::sin(a.x), std::cos(a.y)});
      result.profile.at(x, y) = static_cast<float>(candela / peak);
    }
  }
  return result;
}

}  // namespace lightkiln
