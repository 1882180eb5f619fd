// Makes strict UTF-8 JSON of what people type.
#pragma once

#include <string>
#include <string_view>

namespace lightkiln {

/// Text that may have a byte-order mark, or be in UTF-16.
std::string to_utf8(std::string_view bytes);

/// Strict UTF-8 JSON from JSON as people save it: with a byte-order mark, in UTF-16, with comments or trailing commas.
/// Lines keep their numbers.
std::string to_strict_json(std::string_view bytes);

}  // namespace lightkiln
