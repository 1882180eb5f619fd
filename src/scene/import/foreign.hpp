// Converts a file that is not glTF into a glTF document.
#pragma once

#include <filesystem>
#include <string_view>

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// `extension` is in lower case, with its dot.
inline bool is_foreign_format(std::string_view extension) {
  return extension == ".obj" || extension == ".fbx" || extension == ".dae" || extension == ".ply";
}

/// Imports such a file with assimp, and restates it as plain glTF: in metres, with +Y up.
Document import_foreign(const std::filesystem::path& file, const SceneFolder& folder, Observer& observer);

}  // namespace lightkiln
