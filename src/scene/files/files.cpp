#include "scene/files/files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/refusal.hpp"
#include "lightkiln/error.hpp"
#include "scene/files/text_encoding.hpp"
#include "scene/files/uri.hpp"
#include "system/files.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

/// `folder / name`, or else the first entry by name that differs from it only in letter case or code page.
fs::path entry_in_any_case(const fs::path& folder, const fs::path& name) {
  std::error_code error;
  if (fs::exists(folder / name, error)) return folder / name;
  const std::string wanted = lower_case(name.string());
  std::optional<std::string> match;
  for (const std::string& entry : os::names_in(folder)) {
    if (std::ranges::count(readings(entry), wanted, lower_case) > 0 && (!match || entry < *match)) match = entry;
  }
  return match ? folder / *match : folder / name;
}

fs::path real_or_as_given(const fs::path& folder) { return os::real_path(folder).value_or(folder); }

}  // namespace

std::string lower_case_extension(const fs::path& file) { return lower_case(file.extension().string()); }

void refuse_not_in_folder(std::string_view name) {
  refuse(fmt::format("\"{}\" is not in the scene's folder or below it", name),
         "copy it there, or name its folder with --allow-read");
}

SceneFolder::SceneFolder(const fs::path& scene_file, const std::optional<fs::path>& also)
    : root_(real_or_as_given(os::absolute_path(scene_file).parent_path())), other_root_(root_) {
  if (!also) return;
  if (!fs::is_directory(*also)) {
    throw Error(Failure::usage,
                fmt::format("--allow-read names {}, which is not a folder; check the path", also->string()));
  }
  other_root_ = real_or_as_given(*also);
}

std::optional<fs::path> SceneFolder::find(std::string_view name) const {
  std::optional<fs::path> file = find_spelt(percent_decoded(name));
  for (const std::string& reading : readings(name)) {
    if (!file) file = find_spelt(reading);
  }
  if (file) found_.insert(*file);
  return file;
}

SharedBytes SceneFolder::read(std::string_view uri) const {
  if (is_data_uri(uri)) return decode_data_uri(uri);
  const std::optional<fs::path> file = find(uri);
  if (!file) refuse_not_in_folder(uri);
  return read_input_file(*file, fmt::format("\"{}\"", uri));
}

std::optional<fs::path> SceneFolder::find_spelt(std::string name) const {
  std::ranges::replace(name, '\\', '/');
  if (!os::can_name_file(name)) return std::nullopt;
  if (auto file = find_relative(name)) return file;
  const bool absolute = name.starts_with('/') || name.starts_with("file:") || name.find(":/") == 1;
  if (!absolute) return std::nullopt;
  for (std::size_t slash = name.find('/'); slash != std::string::npos; slash = name.find('/', slash + 1)) {
    if (auto file = find_relative(name.substr(slash + 1))) return file;
  }
  return std::nullopt;
}

std::optional<fs::path> SceneFolder::find_relative(const fs::path& relative) const {
  fs::path file = root_;
  for (const fs::path& part : relative.lexically_normal()) file = entry_in_any_case(file, part);
  const std::optional<fs::path> real = os::real_path(file);
  const auto is_inside = [&](const fs::path& place) {
    const auto holds = [&](const fs::path& tree) { return std::ranges::mismatch(tree, place).in1 == tree.end(); };
    return holds(root_) || holds(other_root_);
  };
  if (!real && is_inside(file.lexically_normal())) missed_.insert(file);
  std::error_code error;
  return real && fs::is_regular_file(*real, error) && is_inside(*real) ? real : std::nullopt;
}

}  // namespace lightkiln
