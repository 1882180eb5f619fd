// Finds where a smooth surface goes on in another place of the atlas.
#pragma once

#include <vector>

#include "lightmap/links.hpp"

namespace lightkiln {

using shader::SeamPoint;

/// Walks the charts' borders and feels with rays for the surface just beyond, which finds T-junctions and separate
/// objects alike. Hard edges, and seams that a wall stands on, give points whose first texel is none. `facets` are
/// those of `texels`, and are the world's triangles, in order.
Download<SeamPoint> find_seams(const Texels& texels, std::span<const shader::Facet> facets);

/// Adds links across the seams, between texels that have none that way: on the device, and in the host's copy.
void link_across(Device& device, std::span<const SeamPoint> seams, const Array<Links>& links, std::span<Links> copy);

}  // namespace lightkiln
