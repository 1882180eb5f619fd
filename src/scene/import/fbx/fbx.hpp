// assimp reads an FBX file's geometry, but drops or misapplies many of its properties, so those are read here.
#pragma once

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/import/foreign_scene.hpp"

namespace lightkiln {

/// A text file in UTF-8, without a byte-order mark; a binary one as it is.
SharedBytes tidy_fbx(const SharedBytes& file);

/// Gives the scene that assimp made of `file` its transforms, visibility, lights and materials.
void complete_fbx(ForeignScene& scene, const aiScene& imported, std::string_view file, const SceneFolder& folder,
                  Observer& observer);

}  // namespace lightkiln
