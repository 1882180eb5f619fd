// Decodes percent escapes and data URIs.
#pragma once

#include <string>
#include <string_view>

#include "core/shared_bytes.hpp"

namespace lightkiln {

/// A percent sign without two hexadecimal digits after it stands for itself.
std::string percent_decoded(std::string_view text);

inline bool is_data_uri(std::string_view uri) { return uri.starts_with("data:"); }

/// Refuses a damaged one.
SharedBytes decode_data_uri(std::string_view uri);

}  // namespace lightkiln
