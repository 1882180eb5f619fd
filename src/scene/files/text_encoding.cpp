#include "scene/files/text_encoding.hpp"

#include <algorithm>
#include <functional>

#include "system/code_pages.hpp"

namespace lightkiln {
namespace {

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

bool is_utf8(std::string_view text) {
  return std::ranges::all_of(text, is_ascii) || os::from_code_page(text, os::utf8_code_page);
}

std::vector<std::string> readings(std::string_view name) {
  std::vector<std::string> result{std::string(name)};
  if (is_utf8(name)) return result;
  for (const unsigned code_page : {1252U, 932U, 936U, 949U, 950U, 1250U, 1251U, 1253U, 1254U, 1257U, 874U,
                                   os::mac_roman_code_page, 850U, 437U, 866U}) {
    if (std::optional<std::string> reading = os::from_code_page(name, code_page)) result.push_back(std::move(*reading));
  }
  return result;
}

std::string readable(std::string_view name) {
  std::vector<std::string> all = readings(name);
  if (all.size() > 1) return all[1];
  // Some systems have no code pages installed.
  if (!is_utf8(name)) std::ranges::replace_if(all[0], std::not_fn(is_ascii), '?');
  return all[0];
}

}  // namespace lightkiln
