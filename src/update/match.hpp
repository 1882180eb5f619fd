// Finds the instances of one scene in another by their shapes, whatever their order and their names.
#pragma once

#include "scene/scene.hpp"

namespace lightkiln {

struct Match {
  /// One with the same triangles in the same sizes, whether its node or its vertices have moved; or `no_index`.
  std::uint32_t earlier = no_index;
  bool is_in_place = false;
};

/// For each instance of `after`. No earlier one is matched twice, and no movable one at all.
std::vector<Match> match_instances(const Scene& before, const Scene& after);

}  // namespace lightkiln
