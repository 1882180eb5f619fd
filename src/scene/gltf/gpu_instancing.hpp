// Turns EXT_mesh_gpu_instancing into plain nodes.
#pragma once

#include "scene/gltf/document.hpp"

namespace lightkiln {

/// Turns each instance of EXT_mesh_gpu_instancing into a child node. Custom instance attributes become its extras.
void expand_gpu_instancing(Document& document);

}  // namespace lightkiln
