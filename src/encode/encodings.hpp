// Light to and from the values that a format stores, exactly as shaders/engine/lightkiln_lightmap.glsl reads them.
#pragma once

#include "encode/formats.hpp"

namespace lightkiln {

/// The brightest light that the format holds.
float range_of(const Format& format);

/// The least alpha at which RGBM holds this light, in whole 255ths.
float least_multiplier(const Format& format, const vec3& light);

/// The stored values for RGBM, given its alpha.
vec4 encode_rgbm(const Format& format, const vec3& light, float multiplier);

vec4 encode_light(const Format& format, const vec3& light);
vec3 decode_light(const Format& format, const vec4& stored);

}  // namespace lightkiln
