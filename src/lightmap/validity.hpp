// Which texels show, and which are buried in other geometry.
#pragma once

#include <span>
#include <vector>

#include "lightmap/links.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {

enum class Validity : std::uint8_t {
  cavity,  ///< In the open, but on a patch too small to be part of a room.
  room,    ///< In the open.
  buried,  ///< Inside or under other geometry, where its light would only darken what shows beside it. Or empty.
};

/// Judges each patch of linked texels as a whole, so that a floor behind a curtain counts with the floor before it,
/// while one inside a box, double-sided or not, stands alone. `hidden` is each texel's ReceivedLight::hidden. A
/// patch with one of `open_ends` goes on beyond the map, and so counts as large.
std::vector<Validity> judge_validity(const TexelMap& map, std::span<const Links> links, const Patches& patches,
                                     std::span<const vec3> light, std::span<const float> hidden,
                                     std::span<const std::uint32_t> open_ends);

/// Beside a wall thinner than a texel, one texel is read from both sides. This gives it the dark side's light, since a
/// dark line at a wall's foot passes for shadow, and a bright one is a leak.
void darken_leaks(const TexelMap& map, std::span<const Links> links, std::span<const Validity> validity,
                  std::span<const float> hidden, std::vector<vec3>& light);

/// The most weight that a bilinear sample on the texel's own surface gives to the pixel one `step` away.
float reading_weight(const Texel& texel, const ivec2& step);

/// One side of a wall is taken for a leak into the other when it is this many times brighter.
inline constexpr float leak_contrast = 6;

}  // namespace lightkiln
