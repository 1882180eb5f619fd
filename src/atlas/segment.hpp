// Cuts a mesh into patches that each face about one way.
#pragma once

#include <vector>

#include "atlas/topology.hpp"

namespace lightkiln {

/// A connected patch, all of whose triangles face along `axis`.
struct FacingPatch {
  Patch triangles;
  vec3 axis{0, 0, 1};
};

/// Cuts the triangles that are not `taken` into few patches that each project well. They end at creases, except round
/// detail that is thinner than a texel can show.
std::vector<FacingPatch> segment(const Topology& topology, const std::vector<bool>& taken);

}  // namespace lightkiln
