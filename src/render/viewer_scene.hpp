// A baked scene as the page of `lightkiln view` reads it, so that the page needs no glTF loader.
#pragma once

#include "core/archive.hpp"
#include "render/baked_scene.hpp"

namespace lightkiln {

/// The length of a JSON text as 32 bits, that text, and the arrays that it gives by their offset and their length.
Bytes write_viewer_scene(BakedScene& baked);

}  // namespace lightkiln
