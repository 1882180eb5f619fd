// Text in the encodings from before Unicode.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lightkiln::os {

/// Code pages go by their numbers on Windows.
inline constexpr unsigned mac_roman_code_page = 10000;
inline constexpr unsigned utf8_code_page = 65001;

/// As UTF-8. Empty if `bytes` are not text in that code page, or if the system lacks it.
std::optional<std::string> from_code_page(std::string_view bytes, unsigned code_page);

}  // namespace lightkiln::os
