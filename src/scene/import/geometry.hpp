// Gets the meshes of a glTF document through assimp.
#pragma once

#include <span>
#include <vector>

#include "scene/interpret/instances.hpp"

namespace lightkiln {

/// The vertices and triangles of each source, through assimp, with the vertices in the document's order.
///
/// assimp gets in-memory GLBs of float attributes and nothing else. That keeps from it what it misreads, and lets
/// several importers work at once.
std::vector<Mesh> import_geometry(const Document& document, std::span<const MeshSource> sources);

}  // namespace lightkiln
