#include "settings/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "core/decimal.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

[[noreturn]] void expected(std::string_view what) { throw Error(Failure::usage, fmt::format("use {}", what)); }

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

}  // namespace

std::optional<double> to_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool whole_text = error == std::errc() && end == text.data() + text.size();
  return whole_text && std::isfinite(static_cast<float>(value)) ? std::optional(value) : std::nullopt;
}

double parse_number(std::string_view text, double least, double most) {
  const std::optional<double> value = to_number(text);
  // A float prints as the shortest text that gives it back, which can lie a hair past a limit.
  if (!value || static_cast<float>(*value) < static_cast<float>(least) ||
      static_cast<float>(*value) > static_cast<float>(most))
    expected(fmt::format("a number from {} to {}, with a point for decimals", as_typed(least), as_typed(most)));
  return *value;
}

double parse_whole_number(std::string_view text, double least, double most) {
  const std::optional<double> value = to_number(text);
  if (!value || *value < least || *value > most || *value != std::floor(*value)) {
    expected(fmt::format("a whole number from {:.0f} to {:.0f}", least, most));
  }
  return *value;
}

std::vector<std::string_view> split_list(std::string_view text) {
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.find(',', begin), text.size());
    parts.push_back(text.substr(begin, end - begin));
  }
  return parts;
}

std::string join(std::span<const std::string_view> names, std::string_view separator) {
  return fmt::format("{}", fmt::join(names, separator));
}

std::vector<double> parse_numbers(std::string_view text, std::size_t count, std::string_view shape, double least,
                                  double most) {
  const std::vector<std::string_view> parts = split_list(text);
  if (parts.size() != count ||
      !std::ranges::all_of(parts, [](std::string_view part) { return to_number(part).has_value(); }))
    expected(fmt::format("{} numbers, as {}", count, shape));
  std::vector<double> values;
  for (const std::string_view part : parts) values.push_back(parse_number(part, least, most));
  return values;
}

std::vector<std::string> parse_names(std::string_view text, std::span<const std::string_view> names) {
  std::vector<std::string> chosen;
  if (text.empty()) return chosen;
  for (const std::string_view part : split_list(text)) {
    const std::string_view name = names[parse_choice(part, names)];
    if (std::ranges::find(chosen, name) == chosen.end()) chosen.emplace_back(name);
  }
  return chosen;
}

std::string parse_text(std::string_view text) {
  if (text.empty() || text.find('\0') != std::string_view::npos) expected("a name that is not empty");
  return std::string(text);
}

std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, trimmed(text));
  if (found == names.end()) expected(fmt::format("one of {}", fmt::join(names, ", ")));
  return found - names.begin();
}

bool looks_like_numbers(std::string_view text) {
  return text.find_first_not_of("0123456789+-.,eE \t") == std::string_view::npos;
}

}  // namespace lightkiln
