// Small floating-point formats. Each rounds to nearest, and clamps to its range.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/gtc/packing.hpp>

#include "core/math.hpp"

namespace lightkiln {

inline constexpr float max_half = 65504;
inline constexpr float max_rgb9e5 = 65408;

inline std::uint16_t to_half(float value) { return glm::packHalf1x16(std::clamp(value, -max_half, max_half)); }
inline float from_half(std::uint16_t bits) { return glm::unpackHalf1x16(bits); }

/// Mantissas of `bits` bits in xyz and, in w, the power of two that they are multiplied by, no less than `least`.
inline glm::ivec4 share_exponent(const vec3& color, int bits, int least) {
  const float most = std::max({color.x, color.y, color.z});
  // By the floats' own bits, as ilogb and ldexp are calls that take longer than all the rest.
  constexpr int bias = 127;
  constexpr int fraction_bits = 23;
  const auto over_power = [](int exponent) { return std::bit_cast<float>((bias - exponent) << fraction_bits); };
  int exponent = most > 0 ? std::max((std::bit_cast<int>(most) >> fraction_bits) - bias + 1 - bits, least) : least;
  if (most * over_power(exponent) >= static_cast<float>(1 << bits) - 0.5F) ++exponent;
  return {ivec3(color * over_power(exponent) + 0.5F), exponent};
}

inline std::uint32_t to_rgb9e5(const vec3& color) {
  const uvec4 parts = share_exponent(clamp(color, 0.F, max_rgb9e5), 9, -24) + glm::ivec4(0, 0, 0, 24);
  return parts.x | parts.y << 9U | parts.z << 18U | parts.w << 27U;
}

inline vec3 from_rgb9e5(std::uint32_t bits) {
  return vec3(bits & 511U, (bits >> 9U) & 511U, (bits >> 18U) & 511U) *
         std::ldexp(1.F, static_cast<int>(bits >> 27U) - 24);
}

/// Radiance's four bytes.
inline std::uint32_t to_rgbe(const vec3& color) {
  const uvec4 parts = share_exponent(clamp(color, 0.F, 1e37F), 8, -110) + glm::ivec4(0, 0, 0, 136);
  return uvec3(parts) == uvec3(0) ? 0 : parts.x | parts.y << 8U | parts.z << 16U | parts.w << 24U;
}

inline vec3 from_rgbe(std::uint32_t bits) {
  return vec3(bits & 255U, (bits >> 8U) & 255U, (bits >> 16U) & 255U) *
         std::ldexp(1.F, static_cast<int>(bits >> 24U) - 136);
}

/// What to divide values by: 1 unless the brightest is near the end of a half float's range, or down among its coarsest
/// values.
inline float scale_for_halves(float brightest) {
  return brightest == 0 || (brightest > 0.01F && brightest < max_half / 8)
             ? 1
             : std::ldexp(1.F, std::ilogb(brightest) - 11);
}

}  // namespace lightkiln
