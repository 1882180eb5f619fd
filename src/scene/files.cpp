#include "scene/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "core/huge_pages.hpp"
#include "scene/limits.hpp"
#include "scene/refusal.hpp"
#include "scene/uri.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

/// `folder / name`, or else the first entry by name that differs from it only in letter case.
fs::path entry_in_any_case(const fs::path& folder, const fs::path& name) {
  std::error_code error;
  if (fs::exists(folder / name, error)) return folder / name;
  const std::string wanted = lower_case(name.string());
  std::optional<fs::path> match;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (lower_case(entry->path().filename().string()) != wanted) continue;
    if (!match || entry->path() < *match) match = entry->path();
  }
  return match.value_or(folder / name);
}

}  // namespace

void check_input_file(const fs::path& file, std::string_view subject) {
  std::error_code error;
  const fs::file_status status = fs::status(file, error);
  if (error) refuse(fmt::format("{} cannot be opened: {}", subject, error.message()), "check the path");
  if (!fs::is_regular_file(status)) refuse(fmt::format("{} is a folder or a device", subject), "name a regular file");
  const std::uintmax_t size = fs::file_size(file, error);
  if (size == 0) refuse(fmt::format("{} is empty", subject), "export or copy it again");
  check_limit(size, scene_limits::file_bytes, fmt::format("bytes in {}", subject), "split it");

  std::ifstream stream(file, std::ios::binary);
  if (!stream) refuse(fmt::format("{} cannot be read", subject), "check its permissions");
  std::array<char, 32> head{};
  stream.read(head.data(), head.size());
  if (std::string_view(head.data(), head.size()).starts_with("version https://git-lfs")) {
    refuse(fmt::format("{} is a Git LFS pointer", subject), "run `git lfs pull` to fetch what it stands for");
  }
}

SharedBytes read_input_file(const fs::path& file, std::string_view subject) {
  check_input_file(file, subject);
  const auto size = static_cast<std::size_t>(fs::file_size(file));
  const std::shared_ptr<char[]> storage = std::make_unique_for_overwrite<char[]>(size);
  prefer_huge_pages(storage.get(), size);
  if (!std::ifstream(file, std::ios::binary).read(storage.get(), static_cast<std::streamsize>(size))) {
    refuse(fmt::format("{} cannot be read to its end", subject), "check that nothing is still writing it");
  }
  return {storage, std::as_bytes(std::span(storage.get(), size))};
}

std::string lower_case_extension(const fs::path& file) { return lower_case(file.extension().string()); }

SceneFolder::SceneFolder(const fs::path& scene_file)
    : root_(fs::weakly_canonical(fs::absolute(scene_file).parent_path())) {}

std::optional<fs::path> SceneFolder::find(std::string_view name) const {
  if (auto file = find_spelt(percent_decoded(name))) return file;
  return find_spelt(std::string(name));
}

SharedBytes SceneFolder::read(std::string_view uri) const {
  if (is_data_uri(uri)) return decode_data_uri(uri);
  const std::optional<fs::path> file = find(uri);
  if (!file) {
    refuse(fmt::format("\"{}\" is not in the scene's folder or below it", uri), "copy it there, or export as .glb");
  }
  return read_input_file(*file, fmt::format("\"{}\"", uri));
}

std::optional<fs::path> SceneFolder::find_spelt(std::string name) const {
  std::ranges::replace(name, '\\', '/');
  if (name.find('\0') != std::string::npos) return std::nullopt;
  if (auto file = find_relative(name)) return file;
  const bool absolute = name.starts_with('/') || name.starts_with("file:") || name.find(":/") == 1;
  if (!absolute) return std::nullopt;
  for (std::size_t slash = name.find('/'); slash != std::string::npos; slash = name.find('/', slash + 1)) {
    if (auto file = find_relative(name.substr(slash + 1))) return file;
  }
  return std::nullopt;
}

std::optional<fs::path> SceneFolder::find_relative(const fs::path& relative) const {
  if (relative.is_absolute()) return std::nullopt;
  fs::path file = root_;
  for (const fs::path& part : relative.lexically_normal()) file = entry_in_any_case(file, part);
  std::error_code error;
  file = fs::canonical(file, error);
  if (error || !fs::is_regular_file(file, error)) return std::nullopt;
  const bool inside = std::ranges::mismatch(root_, file).in1 == root_.end();
  return inside ? std::optional(file) : std::nullopt;
}

}  // namespace lightkiln
