// Finds what a misspelt name was meant to be.
#pragma once

#include <span>
#include <string_view>

namespace lightkiln {

/// The first of the candidates that starts with `word` or, failing that, takes the fewest edits to reach from it; empty
/// if there are none.
std::string_view nearest_spelling(std::string_view word, std::span<const std::string_view> candidates);

}  // namespace lightkiln
