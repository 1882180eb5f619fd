#pragma once

#include <array>
#include <vector>

#include "lightmap/links.hpp"

namespace lightkiln {

/// A point where one smooth surface goes on in another place of the atlas, whatever object that belongs to.
struct SeamPoint {
  struct Side {
    vec2 place{0};  ///< In texels of its texel's page.
    std::uint32_t texel = no_index;
    int direction = 0;  ///< Of a link that crosses from the first side to the second.
  };
  std::array<Side, 2> sides;
};

/// Walks the charts' borders and feels with rays for the surface just beyond, which finds T-junctions and separate
/// objects alike. Hard edges, and seams that a wall stands on, give no points. The map's facets are the world's
/// triangles, in order.
std::vector<SeamPoint> find_seams(const Stage& stage, const TexelMap& map);

/// Adds links across the seams, between texels that have none that way.
void link_across(const std::vector<SeamPoint>& seams, Links& links);

}  // namespace lightkiln
