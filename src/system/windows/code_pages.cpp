#include "system/code_pages.hpp"

#include <algorithm>

#include "system/windows/win32.hpp"

namespace lightkiln::os {

std::optional<std::string> from_code_page(std::string_view bytes, unsigned code_page) {
  if (bytes.empty()) return "";
  std::wstring wide(bytes.size(), L'\0');
  const int size = static_cast<int>(bytes.size());
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size goes with it.
  wide.resize(MultiByteToWideChar(code_page, MB_ERR_INVALID_CHARS, bytes.data(), size, wide.data(), size));
  // Windows reads the bytes that a code page leaves out as control characters.
  const auto is_left_out = [](wchar_t c) { return c >= 0x80 && c < 0xA0; };
  if (wide.empty() || (code_page != utf8_code_page && std::ranges::any_of(wide, is_left_out))) return std::nullopt;
  return to_utf8(wide);
}

}  // namespace lightkiln::os
