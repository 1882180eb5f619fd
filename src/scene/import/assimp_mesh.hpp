// Takes a mesh from assimp, with its vertices in their first order.
#pragma once

#include <cstdint>
#include <vector>

#include "scene/scene.hpp"

struct aiMesh;

namespace lightkiln {

/// What went to assimp for one mesh. Its first UV set holds vertex_tags(), and `uv_sets` follow.
struct MeshLayout {
  std::size_t vertex_count = 0;
  std::vector<std::uint32_t> uv_sets;  ///< Their numbers in the document.
  bool color_has_alpha = false;
};

/// UVs that spell each vertex's index. Some versions of assimp reorder vertices and drop unused ones, but scene.glb and
/// the rest pose need the document's order.
std::vector<float> vertex_tags(std::size_t vertex_count);

/// Puts the vertices back where their tags say.
Mesh from_assimp(const aiMesh& source, const MeshLayout& layout);

}  // namespace lightkiln
