#pragma once

#include <span>
#include <string_view>
#include <vector>

// Values as people type them, whatever the locale. Each function throws Failure::usage with what it expected.

namespace lightkiln {

double parse_number(std::string_view text, double least, double most);
double parse_whole_number(std::string_view text, double least, double most);
/// `count` numbers with commas between them; `shape` shows them in the message.
std::vector<double> parse_numbers(std::string_view text, std::size_t count, std::string_view shape);
/// The index of `text` among `names`.
std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names);

/// Whether it holds only what a list of numbers would, rather than a file's name.
bool looks_like_numbers(std::string_view text);

}  // namespace lightkiln
