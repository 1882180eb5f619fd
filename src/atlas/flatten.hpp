// The two sources of flat charts: a mesh's shape, and its author's UVs.
#pragma once

#include <string_view>
#include <variant>

#include "atlas/flat_charts.hpp"

namespace lightkiln {

/// Charts without flips or overlaps: unrolled where the surface allows, and projected elsewhere.
FlatCharts flatten(const Topology& topology);

/// The charts of the mesh's second UV set, parted at creases, or why they cannot hold a lightmap. Only each chart's own
/// shape counts, since they are scaled and packed anew.
std::variant<FlatCharts, std::string_view> authored_charts(const Mesh& mesh, const Topology& topology);

}  // namespace lightkiln
