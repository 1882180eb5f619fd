// Where FBX's pivots, inheritance and axes put a model.
#pragma once

#include "scene/import/fbx/objects.hpp"

namespace lightkiln {

/// Where a model is, and what its children need to know of that.
struct FbxPose {
  dmat4 to_parent{1};
  dmat4 to_root{1};
  glm::dmat3 rotation_to_root{1};
  dvec3 own_scale{1};
};

FbxPose pose_of(const FbxObject& model, const FbxPose& parent);

/// Moves the model's mesh or light, but not its children.
dmat4 geometric_transform(const FbxObject& model);

/// From the file's axes and unit to glTF's.
dmat4 fbx_to_gltf(const FbxObject& root);

}  // namespace lightkiln
