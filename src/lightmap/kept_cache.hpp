// The radiance cache as a bake keeps it for an update.
#pragma once

#include <vector>

#include "core/math.hpp"

namespace lightkiln {

/// A chart's place in the cache's image.
struct CacheRectangle {
  glm::mat3x2 to_cells{0.F};  ///< From a place on its page, as (x, y, 1).
  ivec2 corner{0};
  ivec2 cells{0};  ///< Zero if it is left out.
  int sides = 1;   ///< The back lies to the right of the front.
};

struct CacheMap {
  ivec2 size{1};
  float texels_per_cell = 1;
  std::vector<CacheRectangle> rectangles;  ///< By chart.

  static void members(auto& self, auto& visit) { visit(self.size, self.texels_per_cell, self.rectangles); }
};

/// The last two are the buffers of their names. They are empty if no cache was made.
struct KeptCache {
  CacheMap map;
  std::vector<std::uint32_t> clear_squares;
  std::vector<vec4> light;

  static void members(auto& self, auto& visit) { visit(self.map, self.clear_squares, self.light); }
};

}  // namespace lightkiln
