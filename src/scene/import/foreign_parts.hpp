// The parts of an imported scene, as glTF.
#pragma once

#include <assimp/scene.h>

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/gltf/document.hpp"
#include "scene/import/foreign_scene.hpp"

namespace lightkiln {

/// Adds every material at its own index. Images in files are left as URIs.
void add_foreign_materials(Document& document, std::span<const ForeignMaterial> materials, const aiScene& scene,
                           const SceneFolder& folder, Observer& observer);

/// Adds the nodes, with their meshes, lights and cameras, and a scene that shows the first.
void add_foreign_nodes(Document& document, std::span<const ForeignNode> nodes, const aiScene& scene,
                       Observer& observer);

/// Adds the mesh's accessors, moved by `transform`, and returns the primitive that uses them. The mesh must have one
/// kind of face.
Json make_foreign_primitive(Document& document, const aiMesh& mesh, const dmat4& transform);

}  // namespace lightkiln
