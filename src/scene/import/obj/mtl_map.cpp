#include "scene/import/obj/mtl_map.hpp"

#include <fmt/core.h>

#include "scene/files/text_encoding.hpp"
#include "scene/import/obj/statements.hpp"

namespace lightkiln {
namespace {

/// Overwrites as many of `values` as `text` has numbers for, and returns whether that is any. The last word is left
/// alone, since it is the file's name.
template <int Size>
bool take_numbers(std::string_view& text, glm::vec<Size, float>& values) {
  for (int i = 0; i < Size; ++i) {
    std::string_view rest = text;
    const std::optional<float> value = to_decimal(take_word(rest));
    if (!value || rest.empty()) return i > 0;
    values[i] = *value;
    text = rest;
  }
  return true;
}

/// Those that bear only on filtering, or on reflection maps.
bool has_no_effect(std::string_view option) {
  return option == "-blendu" || option == "-blendv" || option == "-boost" || option == "-texres" || option == "-cc" ||
         option == "-type";
}

}  // namespace

std::optional<MtlMap> parse_mtl_map(std::string_view text, bool is_bump) {
  MtlMap result;
  MapPlacement& placement = result.map.placement;
  while (text.starts_with('-')) {
    std::string_view rest = text;
    const std::string option = lower_case(take_word(rest));
    if (option == "-s" || option == "-o" || option == "-t") {
      vec3 values(option == "-s" ? 1.F : 0.F);
      if (!take_numbers(rest, values)) return std::nullopt;
      if (option != "-t") (option == "-s" ? placement.scale : placement.offset) = values;
      if (option == "-t" && values != vec3(0)) result.unheeded.push_back(option);
    } else if (option == "-mm") {
      vec2 base_and_gain(0, 1);
      if (!take_numbers(rest, base_and_gain)) return std::nullopt;
      result.gain *= base_and_gain.y;
      if (base_and_gain.x != 0) result.unheeded.push_back(option);
    } else if (option == "-bm") {
      glm::vec1 strength(1);
      if (!take_numbers(rest, strength)) return std::nullopt;
      if (is_bump) result.gain *= strength.x;
    } else if (option == "-clamp") {
      const std::string value = lower_case(take_word(rest));
      if (value != "on" && value != "off") return std::nullopt;
      placement.wrap_u = placement.wrap_v = value == "on" ? MapWrap::clamp : MapWrap::repeat;
    } else if (option == "-imfchan") {
      const std::string letter = lower_case(take_word(rest));
      const std::size_t channel = std::string_view("rgbmlz").find(letter);
      if (channel == std::string_view::npos) return std::nullopt;
      result.map.channel = letter.size() == 1 ? static_cast<MapChannel>(channel) : MapChannel::any;
      if (result.map.channel == MapChannel::any) result.unheeded.push_back(fmt::format("-imfchan {}", letter));
    } else if (has_no_effect(option) || option == "-colorspace") {
      take_word(rest);
      if (option == "-colorspace") result.unheeded.push_back(option);
    } else {
      break;
    }
    text = rest;
  }
  result.map.path = unquoted(text);
  return result;
}

}  // namespace lightkiln
