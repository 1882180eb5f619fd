// The strongest direct light, kept apart from the probes' harmonics: three bands cannot hold a sun, nor cells its
// shadows. A sun's shadows are the same all along its direction, so a map of depths holds them finely at little cost.
#pragma once

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

struct Sunlight {
  vec3 direction{0, 1, 0};  ///< Towards it.
  vec3 lux{0};
  /// From a place in finest cells, as (x, y, z, 1), to texels from the first one's centre and to depth codes.
  glm::mat4x3 to_map{0.F};
  Image<std::uint32_t> map{1, 1, 0};

  /// How much of it reaches a place. `by_probes` is what the probes that see the place say, which decides where the
  /// map cannot: outside it, on a surface, and between texels that disagree, as those beside a thin wall do.
  [[nodiscard]] float share_at(const vec3& place, float by_probes) const;

  static void members(auto& self, auto& visit) { visit(self.direction, self.lux, self.to_map, self.map); }
};

}  // namespace lightkiln
