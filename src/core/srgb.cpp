#include "core/srgb.hpp"

#include <algorithm>
#include <cmath>

namespace lightkiln {
namespace {

/// Fine enough that the darkest codes each have many steps.
constexpr int steps = 1 << 16;

int step_of(float linear) { return static_cast<int>(std::min(std::max(0.F, linear * steps), steps - 1.F)); }

const std::vector<std::uint8_t>& code_table() {
  static const std::vector<std::uint8_t> codes = [] {
    std::vector<std::uint8_t> table;
    for (int code = 0; code < 255; ++code)
      table.resize(std::lround(srgb_to_linear((static_cast<float>(code) + 0.5F) / 255) * steps),
                   static_cast<std::uint8_t>(code));
    table.resize(steps, 255);
    return table;
  }();
  return codes;
}

}  // namespace

float srgb_to_linear(float code) { return code <= 0.04045F ? code / 12.92F : std::pow((code + 0.055F) / 1.055F, 2.4F); }

float linear_to_srgb(float linear) {
  return linear <= 0.0031308F ? 12.92F * linear : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

const std::vector<float>& srgb_table() {
  static const std::vector<float> table = [] {
    std::vector<float> values;
    for (int code = 0; code < 256; ++code) values.push_back(srgb_to_linear(static_cast<float>(code) / 255));
    return values;
  }();
  return table;
}

std::uint8_t srgb_code(float linear) { return code_table()[step_of(linear)]; }

void to_srgb_codes(std::span<const float> linear, std::span<std::uint8_t> codes) {
  std::ranges::transform(linear, codes.begin(),
                         [table = code_table().data()](float value) { return table[step_of(value)]; });
}

}  // namespace lightkiln
