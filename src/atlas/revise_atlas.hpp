// Carries an atlas over to an edited scene. No chart that stays moves, and no page changes its size.
#pragma once

#include "atlas/atlas.hpp"

namespace lightkiln {

/// Leaves the placements of the instances that have a successor, and gives them to those. `predecessors` has, for each
/// instance of `scene`, the earlier one whose texels it keeps, or `no_index`. Chart numbers from the returned one on
/// are free to mean other charts.
std::uint32_t keep_placements(Atlas& atlas, const Scene& scene, std::span<const std::uint32_t> predecessors);

/// Moves the charts of `more`, an atlas of other instances with the same options, into free space or onto new pages.
/// False if a chart is too large for the pages of an array; `atlas` is then of no use.
[[nodiscard]] bool add_placements(Atlas& atlas, const Atlas& more, const Scene& scene, const AtlasOptions& options);

}  // namespace lightkiln
