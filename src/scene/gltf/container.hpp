// Takes .gltf and .glb files apart, and puts a GLB together.
#pragma once

#include <cstddef>
#include <vector>

#include "scene/gltf/document.hpp"

namespace lightkiln {

struct GltfContainer {
  Json json;
  SharedBytes binary;  ///< A GLB's binary chunk; else empty.
};

/// Splits and parses a .glb or .gltf file, which it tells apart by content.
GltfContainer parse_container(const SharedBytes& file);

/// Lays the views out in one buffer. Throws Failure::output past the format's 4 GiB.
std::vector<std::byte> write_glb(Document document);

}  // namespace lightkiln
