#include "system/code_pages.hpp"

#include <iconv.h>

#include <cstdint>

namespace lightkiln::os {
namespace {

std::optional<std::string> recoded(std::string input, const std::string& encoding, const char* target) {
  iconv_t handle = iconv_open(target, encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
  std::string output(4 * input.size(), '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  const bool is_text = iconv(handle, &from, &unread, &to, &room) != static_cast<std::size_t>(-1);
  iconv_close(handle);
  output.resize(output.size() - room);
  return is_text ? std::optional(output) : std::nullopt;
}

}  // namespace

std::optional<std::string> from_code_page(std::string_view bytes, unsigned code_page) {
  const std::string text(bytes);
  // Only a change of encoding checks the input fully.
  if (code_page == utf8_code_page) return recoded(text, "UTF-8", "UTF-16LE") ? std::optional(text) : std::nullopt;
  return recoded(text, code_page == mac_roman_code_page ? "MACINTOSH" : "CP" + std::to_string(code_page), "UTF-8");
}

}  // namespace lightkiln::os
