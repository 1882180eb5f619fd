#include "scene/texture_lookup.hpp"

#include <algorithm>
#include <cmath>

#include "core/srgb.hpp"

namespace lightkiln {
namespace {

int wrapped(float texel, int size, Wrap wrap) {
  const auto period = static_cast<float>(wrap == Wrap::mirror ? 2 * size : size);
  if (wrap != Wrap::clamp) texel -= std::floor((texel + 0.5F) / period) * period;
  if (wrap == Wrap::mirror) texel = std::min(texel, period - 1 - texel);
  return texel > 0 ? static_cast<int>(std::min(texel, static_cast<float>(size - 1))) : 0;
}

}  // namespace

vec4 look_up(const Scene& scene, const Texture& texture, const vec2& uv, TransferCurve transfer) {
  const Image<glm::u8vec4>& image = scene.images[texture.image];
  const std::vector<float>& linear = srgb_table();
  const auto fetch = [&](const vec2& place) {
    const glm::u8vec4 texel =
        image.at(wrapped(place.x, image.width, texture.wrap_u), wrapped(place.y, image.height, texture.wrap_v));
    if (transfer == TransferCurve::linear) return vec4(texel) / 255.F;
    return vec4(linear[texel.x], linear[texel.y], linear[texel.z], static_cast<float>(texel.w) / 255);
  };
  const vec2 place = uv * vec2(image.width, image.height);
  if (texture.nearest) return fetch(floor(place));
  const vec2 corner = floor(place - 0.5F);
  const vec2 blend = place - 0.5F - corner;
  return mix(mix(fetch(corner), fetch(corner + vec2(1, 0)), blend.x),
             mix(fetch(corner + vec2(0, 1)), fetch(corner + 1.F), blend.x), blend.y);
}

}  // namespace lightkiln
