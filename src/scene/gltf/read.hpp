// Reads a glTF file into a valid, plain document.
#pragma once

#include <filesystem>

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// Reads a .gltf or .glb file with the files that it names, validates it and makes it plain.
Document read_gltf(const std::filesystem::path& file, const SceneFolder& folder, Observer& observer);

}  // namespace lightkiln
