#include "scene/files/light_files.hpp"

#include <fmt/core.h>

#include "core/refusal.hpp"

namespace lightkiln {

std::filesystem::path LightFiles::from_settings(const std::filesystem::path& path) {
  const auto copy = copies_.find(path.string());
  return used_[path.string()] = copy == copies_.end() ? path : copy->second;
}

std::filesystem::path LightFiles::from_scene(const std::filesystem::path& name) {
  const std::string key = "scene:" + name.string();
  const auto copy = copies_.find(key);
  const std::optional<std::filesystem::path> file = copy == copies_.end() ? folder_.find(name.string()) : copy->second;
  if (!file) refuse_not_in_folder(name.string());
  return used_[key] = *file;
}

}  // namespace lightkiln
