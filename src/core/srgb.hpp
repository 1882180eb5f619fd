// The sRGB curve, with its linear toe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace lightkiln {

float srgb_to_linear(float code);
float linear_to_srgb(float linear);

/// The linear value of each 8-bit code.
const std::vector<float>& srgb_table();

/// The nearest 8-bit code, clamped.
std::uint8_t srgb_code(float linear);
/// The same for many values.
void to_srgb_codes(std::span<const float> linear, std::span<std::uint8_t> codes);

}  // namespace lightkiln
