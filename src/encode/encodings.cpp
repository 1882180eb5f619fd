#include "encode/encodings.hpp"

#include "core/srgb.hpp"
#include "encode/floats.hpp"

namespace lightkiln {
namespace {

constexpr float gamma = 2.2F;
/// 5 and 2 to the power of gamma.
constexpr float rgbm_range = 34.493242F;
constexpr float dldr_range = 4.59482F;

float brightest(const vec3& color) { return std::max({color.x, color.y, color.z}); }

/// A gamma project's shaders work on light to the power of 1 / 2.2, and so does Babylon's packing.
vec3 to_codes(const Format& format, const vec3& share) {
  const vec3 v = clamp(share, 0.F, 1.F);
  return format.is_srgb() ? vec3(linear_to_srgb(v.x), linear_to_srgb(v.y), linear_to_srgb(v.z))
                          : pow(v, vec3(1 / gamma));
}

vec3 from_codes(const Format& format, const vec3& v) {
  return format.is_srgb() ? vec3(srgb_to_linear(v.x), srgb_to_linear(v.y), srgb_to_linear(v.z)) : pow(v, vec3(gamma));
}

}  // namespace

float range_of(const Format& format) {
  if (format.encoding != Encoding::linear)
    return format.encoding == Encoding::rgbm ? rgbm_range : format.encoding == Encoding::dldr ? dldr_range : 255;
  return format.storage == Storage::rgbe ? 1e37F : format.storage == Storage::rgb9e5 ? max_rgb9e5 : max_half;
}

float least_multiplier(const Format& format, const vec3& light) {
  // ASTC's coarse endpoints would round a small multiplier to black.
  const bool is_ldr_astc = format.storage == Storage::astc_4x4 || format.storage == Storage::astc_6x6;
  return std::clamp(std::ceil(255 * std::pow(brightest(light) / rgbm_range, 1 / gamma)), is_ldr_astc ? 32.F : 1.F,
                    255.F) /
         255;
}

vec4 encode_rgbm(const Format& format, const vec3& light, float multiplier) {
  return {to_codes(format, light / (rgbm_range * std::pow(std::max(multiplier, 1e-3F), gamma))), multiplier};
}

vec4 encode_light(const Format& format, const vec3& light) {
  if (format.encoding == Encoding::linear) return {min(light, range_of(format)), 1};
  if (format.encoding == Encoding::rgbm) return encode_rgbm(format, light, least_multiplier(format, light));
  if (format.encoding == Encoding::dldr) return {to_codes(format, light / dldr_range), 1};
  const float divisor = std::clamp(std::floor(255 / std::max(brightest(light), 1.F)), 1.F, 255.F) / 255;
  return {to_codes(format, light * divisor), divisor};
}

vec3 decode_light(const Format& format, const vec4& stored) {
  if (format.encoding == Encoding::linear) return stored;
  const vec3 color = from_codes(format, stored);
  if (format.encoding == Encoding::rgbm) return color * (rgbm_range * std::pow(stored.w, gamma));
  return format.encoding == Encoding::dldr ? color * dldr_range : color / std::max(stored.w, 1.F / 255);
}

}  // namespace lightkiln
