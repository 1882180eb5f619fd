// Which level of detail each node is.
#pragma once

#include "scene/interpret/nodes.hpp"

namespace lightkiln {

/// The nodes that MSFT_lod gives as a node's coarser levels of detail.
std::vector<std::uint32_t> coarser_nodes(const Json& node);

/// Sets each shown node's level of detail: from MSFT_lod, from siblings named NAME_LOD0, NAME_LOD1 and so on, or else
/// from its parent.
void assign_lods(const Json& root, Hierarchy& hierarchy);

}  // namespace lightkiln
