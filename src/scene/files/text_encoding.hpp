// Names from formats that do not say how their text is encoded.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lightkiln {

/// Of the ASCII letters.
std::string lower_case(std::string_view text);

bool is_utf8(std::string_view text);

/// `name` itself and, unless it is UTF-8, what it spells in each of the common legacy code pages, in UTF-8.
std::vector<std::string> readings(std::string_view name);

/// UTF-8 for showing: `name` if it is that already, and otherwise its first reading, in Windows-1252 if it can be.
std::string readable(std::string_view name);

}  // namespace lightkiln
