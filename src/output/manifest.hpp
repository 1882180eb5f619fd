#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "export/scene_glb.hpp"
#include "lightkiln/bake.hpp"

namespace lightkiln {

inline constexpr int format_version = 1;
inline constexpr const char* manifest_name = "manifest.json";
inline constexpr const char* scene_name = "scene.glb";

/// File names by what they hold.
using NamedFiles = std::map<std::string, std::string>;

struct PageFiles {
  PageSize size;
  NamedFiles files;
  NamedFiles debug;
};

std::string write_manifest(std::span<const PageFiles> pages, std::span<const Surface> surfaces, const Summary& summary);

/// What a stored manifest says.
struct StoredBake {
  std::string scene;
  std::vector<PageFiles> pages;
  std::size_t surfaces = 0;
  std::string device;
  std::vector<std::pair<std::string, std::string>> settings;
  std::vector<StageTime> stages;

  /// Every file but the manifest itself.
  [[nodiscard]] std::vector<std::string> files() const;
};

/// Throws Failure::input, naming the file.
StoredBake read_manifest(const std::filesystem::path& folder);

}  // namespace lightkiln
