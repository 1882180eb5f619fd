#include "scene/files/text_encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

namespace lightkiln {
namespace {

/// Empty if `bytes` are not text in `encoding`.
std::optional<std::string> recoded(std::string_view bytes, const char* encoding, const char* target) {
  iconv_t handle = iconv_open(target, encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
  const std::unique_ptr<void, decltype(&iconv_close)> closer(handle, iconv_close);
  std::string input(bytes);
  std::string output(4 * input.size(), '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  if (iconv(handle, &from, &unread, &to, &room) == static_cast<std::size_t>(-1)) return std::nullopt;
  output.resize(output.size() - room);
  return output;
}

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

bool is_utf8(std::string_view text) {
  return std::ranges::all_of(text, is_ascii) || recoded(text, "UTF-8", "UTF-16LE");
}

std::vector<std::string> readings(std::string_view name) {
  std::vector<std::string> result{std::string(name)};
  if (is_utf8(name)) return result;
  for (const char* code_page : {"CP1252", "CP932", "CP936", "CP949", "CP950", "CP1250", "CP1251", "CP1253", "CP1254",
                                "CP1257", "CP874", "MACINTOSH", "CP850", "CP437", "CP866"}) {
    if (std::optional<std::string> reading = recoded(name, code_page, "UTF-8")) result.push_back(std::move(*reading));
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
