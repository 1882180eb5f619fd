#include "settings/typed_json.hpp"

#include <algorithm>
#include <cstdint>

namespace lightkiln {
namespace {

void append_utf8(std::string& text, std::uint32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(tail == 0 ? code : (0xFF80U >> tail) | code >> (6 * tail));
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    const auto byte = [&](bool second) {
      return std::uint32_t{static_cast<std::uint8_t>(bytes[at + (second ? 1 : 0)])};
    };
    return byte(!big_endian) << 8U | byte(big_endian);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if ((code & 0xFC00U) == 0xD800U && at + 3 < bytes.size())
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at += 2) & 0x3FFU);
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  // The text starts with an ASCII character, so a zero byte beside it gives UTF-16 away even without a mark.
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0);
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0);
  std::string text = little || big ? from_utf16(bytes, big) : std::string(bytes);
  return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

std::string to_strict_json(std::string_view bytes) {
  std::string text = to_utf8(bytes);
  const auto blank = [&](std::size_t begin, std::size_t end) {
    for (; begin < std::min(end, text.size()); ++begin) text[begin] = text[begin] == '\n' ? '\n' : ' ';
  };
  std::size_t open_comma = std::string::npos;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.compare(at, 2, "//") == 0) blank(at, text.find_first_of("\r\n", at));
    if (text.compare(at, 2, "/*") == 0) {
      const std::size_t end = text.find("*/", at + 2);
      if (end == std::string::npos) break;
      blank(at, end + 2);
    }
    const char c = text[at];
    if (c == ' ' || c == '\t' || c == '\r' || c == '\n') continue;
    if ((c == '}' || c == ']') && open_comma != std::string::npos) text[open_comma] = ' ';
    open_comma = c == ',' ? at : std::string::npos;
    if (c != '"') continue;
    for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
  }
  return text;
}

}  // namespace lightkiln
