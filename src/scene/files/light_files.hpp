// Finds and records the files that the lighting reads.
#pragma once

#include <map>

#include "scene/files/files.hpp"

namespace lightkiln {

/// Where the files of the lighting lie, by the names that the settings or the scene gave them.
using FileMap = std::map<std::string, std::filesystem::path>;

/// Finds skies, IES profiles and cookies, and remembers them, so that a bake can keep copies and find those later.
class LightFiles {
 public:
  /// `copies` stand in for the files of their names.
  LightFiles(const SceneFolder& folder, const FileMap& copies) : folder_(folder), copies_(copies) {}

  /// The user names these, so they may lie anywhere.
  std::filesystem::path from_settings(const std::filesystem::path& path);
  /// Refuses a name that is not in the scene's folder tree.
  std::filesystem::path from_scene(const std::filesystem::path& name);

  [[nodiscard]] const FileMap& used() const { return used_; }

 private:
  const SceneFolder& folder_;
  const FileMap& copies_;
  FileMap used_;
};

}  // namespace lightkiln
