#include "core/decimal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lightkiln {
namespace {

constexpr int least_plain_exponent = -6;
constexpr int most_plain_exponent = 9;

std::string without_trailing_zeros(std::string text) {
  if (text.find('.') == std::string::npos) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

}  // namespace

std::string decimal(double value, int digits) {
  if (value == 0) return "0";
  if (!std::isfinite(value)) return fmt::format("{}", value);
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  const std::size_t mark = scientific.find('e');
  const int exponent = std::stoi(scientific.substr(mark + 1));
  if (exponent < least_plain_exponent || exponent > most_plain_exponent)
    return fmt::format("{}e{}", without_trailing_zeros(scientific.substr(0, mark)), exponent);
  return without_trailing_zeros(fmt::format("{:.{}f}", value, std::max(digits - 1 - exponent, 0)));
}

std::string with_separators(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

}  // namespace lightkiln
