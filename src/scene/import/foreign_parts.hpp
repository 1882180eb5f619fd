#pragma once

#include <assimp/scene.h>

#include "lightkiln/observer.hpp"
#include "scene/gltf/document.hpp"

// The parts of an imported scene, as glTF.

namespace lightkiln {

/// Adds every material at its own index. Images in files are left as URIs.
void add_foreign_materials(Document& document, const aiScene& scene, Observer& observer);

/// Adds the nodes, with their meshes, lights and cameras, and a scene that shows them under `root_transform`.
void add_foreign_nodes(Document& document, const aiScene& scene, const aiMatrix4x4& root_transform, Observer& observer);

/// Adds the mesh's accessors, and returns the primitive that uses them. The mesh must have one kind of face.
Json make_foreign_primitive(Document& document, const aiMesh& mesh);

}  // namespace lightkiln
