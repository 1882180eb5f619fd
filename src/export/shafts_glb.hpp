// Writes the meshes of light shafts as a GLB.
#pragma once

#include "core/archive.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Light shafts as geometry, to be added to the picture.
struct Shafts {
  /// One instance for each opening, double-sided. What each face adds is its material's emission times its alpha.
  Scene scene;
  vec2 uv_scroll{0};  ///< A second.
};

Bytes write_shafts_glb(const Shafts& shafts);

}  // namespace lightkiln
