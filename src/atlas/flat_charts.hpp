// A mesh's charts, each laid in a plane of its own.
#pragma once

#include <vector>

#include "atlas/topology.hpp"

namespace lightkiln {

/// A mesh's triangles in charts, each flattened in a plane of its own.
struct FlatCharts {
  std::vector<Patch> charts;
  std::vector<dvec2> places;  ///< For each corner, in about texels.
};

}  // namespace lightkiln
