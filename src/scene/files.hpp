#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "scene/shared_bytes.hpp"

namespace lightkiln {

/// Refuses a file that is missing, not a regular file, empty, too large, or a Git LFS pointer. `subject` starts the
/// message: "the file", say.
void check_input_file(const std::filesystem::path& file, std::string_view subject);

/// A whole file, after check_input_file().
SharedBytes read_input_file(const std::filesystem::path& file, std::string_view subject);

/// With the dot.
std::string lower_case_extension(const std::filesystem::path& file);

/// The folder tree from which a scene may name files.
class SceneFolder {
 public:
  explicit SceneFolder(const std::filesystem::path& scene_file);

  /// The file inside the tree that `name` means, forgiving percent-encoding, backslashes and letter case. An absolute
  /// path from another machine matches by its last parts. Links that lead out of the tree match nothing.
  [[nodiscard]] std::optional<std::filesystem::path> find(std::string_view name) const;

  /// What a data URI holds, or the file that find() gives. Refuses if there is neither.
  [[nodiscard]] SharedBytes read(std::string_view uri) const;

 private:
  [[nodiscard]] std::optional<std::filesystem::path> find_spelt(std::string name) const;
  [[nodiscard]] std::optional<std::filesystem::path> find_relative(const std::filesystem::path& relative) const;

  std::filesystem::path root_;
};

}  // namespace lightkiln
