// The rest pose is what a viewer shows with no animation playing: default morph weights, and joints as their nodes lie.
#pragma once

#include <cstdint>

#include "scene/gltf/document.hpp"
#include "scene/interpret/nodes.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// From the space of a primitive at rest on `node` to the world. A skinned primitive ignores its node's transform and
/// is kept in the space of its first joint, which keeps far-away vertices precise.
dmat4 rest_transform(const Document& document, const Hierarchy& hierarchy, std::uint32_t node, const Json& primitive);

/// Morphs and skins the positions and normals of `mesh`, which holds `primitive`. Normals lose their unit length.
void pose_at_rest(const Document& document, const Hierarchy& hierarchy, std::uint32_t node, const Json& primitive,
                  Mesh& mesh);

}  // namespace lightkiln
