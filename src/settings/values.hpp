// Values as people type them, whatever the locale. Each function throws Failure::usage with what it expected.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lightkiln {

double parse_number(std::string_view text, double least, double most);
double parse_whole_number(std::string_view text, double least, double most);
/// `count` numbers with commas between them; `shape` shows them in the message.
std::vector<double> parse_numbers(std::string_view text, std::size_t count, std::string_view shape,
                                  double least = -1e38, double most = 1e38);
/// The index of `text` among `names`.
std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names);

/// Some of `names` with commas between them, each kept once.
std::vector<std::string> parse_names(std::string_view text, std::span<const std::string_view> names);
/// Anything but nothing.
std::string parse_text(std::string_view text);

/// What lies between the commas.
std::vector<std::string_view> split_list(std::string_view text);
std::string join(std::span<const std::string_view> names, std::string_view separator);
/// Empty unless the whole text, spaces apart, is a number within a float's range.
std::optional<double> to_number(std::string_view text);

/// Whether it holds only what a list of numbers would, rather than a file's name.
bool looks_like_numbers(std::string_view text);

}  // namespace lightkiln
