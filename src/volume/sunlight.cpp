#include "volume/sunlight.hpp"

#include <algorithm>

#include "backend/shader_types.hpp"

// shaders/engine/lightkiln_volume.glsl does the same.

namespace lightkiln {
namespace {

using shader::sun_depth_bits;
using shader::sun_depth_codes;

float share_by_texel(std::uint32_t texel, std::uint32_t depth, float by_probes) {
  const std::uint32_t first = texel % sun_depth_codes;
  const std::uint32_t opaque = (texel >> sun_depth_bits) % sun_depth_codes;
  if (depth == first || depth == opaque) return by_probes;
  return depth < first ? 1 : depth < opaque ? static_cast<float>(texel >> 2 * sun_depth_bits) / 255 : 0;
}

}  // namespace

float Sunlight::share_at(const vec3& place, float by_probes) const {
  const vec3 at = to_map * vec4(place, 1);
  const vec3 end(map.width - 1, map.height - 1, sun_depth_codes - 1);
  if (!all(greaterThanEqual(at, vec3(0, 0, 1))) || !all(lessThan(at, end))) return by_probes;
  vec4 shares;
  for (int k = 0; k < 4; ++k) {
    shares[k] = share_by_texel(map.at(static_cast<int>(at.x) + k % 2, static_cast<int>(at.y) + k / 2),
                               static_cast<std::uint32_t>(at.z), by_probes);
  }
  const float least = std::min({shares.x, shares.y, shares.z, shares.w});
  const float span = std::max({shares.x, shares.y, shares.z, shares.w}) - least;
  if (span < 1e-3F) return least;
  const vec2 rows = mix(vec2(shares.x, shares.z), vec2(shares.y, shares.w), glm::fract(at.x));
  // Two opinions of one chance multiply their odds, so probes that are sure of the dark keep it.
  const float mapped = (glm::mix(rows.x, rows.y, glm::fract(at.y)) - least) / span;
  const float probed = std::clamp((by_probes - least) / span, 1e-4F, 1 - 1e-4F);
  return least + span * mapped * probed / (mapped * probed + (1 - mapped) * (1 - probed));
}

}  // namespace lightkiln
