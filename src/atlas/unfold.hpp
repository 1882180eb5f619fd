// Unrolls the parts of a mesh that lie flat without stretching.
#pragma once

#include "atlas/flat_charts.hpp"

namespace lightkiln {

/// Unrolls, with no stretch, each smooth piece that is bent in only one direction at a time: cylinders, cones, arches,
/// folded cloth. A closed one is cut open along one line. Adds them to `flat`.
void unfold_developable_pieces(const Topology& topology, FlatCharts& flat);

}  // namespace lightkiln
