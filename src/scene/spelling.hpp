#pragma once

#include <span>
#include <string_view>

namespace lightkiln {

/// The first of the candidates that takes the fewest edits to reach from `word`; empty if there are none.
std::string_view nearest_spelling(std::string_view word, std::span<const std::string_view> candidates);

}  // namespace lightkiln
