// What FBX materials and textures say.
#pragma once

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/import/fbx/objects.hpp"
#include "scene/import/foreign_scene.hpp"

namespace lightkiln {

struct FbxMaterialContext {
  std::vector<std::string_view> uv_sets;  ///< Their names, on the mesh that has the material.
  bool from_blender = false;
  const SceneFolder& folder;
  Observer& observer;
};

/// Lambert or Phong, or one of the physical materials of Maya and 3ds Max.
ForeignMaterial describe_fbx_material(const FbxObject& material, const FbxMaterialContext& context);

/// The file that `texture` shows, which may be a stack of layers or of procedural maps. Warns if it has none or
/// several.
std::optional<ForeignMap> describe_fbx_texture(const FbxObject& texture, const FbxMaterialContext& context);

}  // namespace lightkiln
