// Finds the files that a scene refers to, where it may read them.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "core/input_file.hpp"

namespace lightkiln {

/// With the dot.
std::string lower_case_extension(const std::filesystem::path& file);

/// For a name that SceneFolder::find() has nothing for.
[[noreturn]] void refuse_not_in_folder(std::string_view name);

/// The folder tree from which a scene may name files.
class SceneFolder {
 public:
  /// Names start from the scene's folder, and may also lead into the tree `also`.
  explicit SceneFolder(const std::filesystem::path& scene_file, const std::optional<std::filesystem::path>& also = {});

  /// Every file that find() has given.
  [[nodiscard]] const std::set<std::filesystem::path>& found() const { return found_; }
  /// The places inside the tree where it has looked in vain.
  [[nodiscard]] const std::set<std::filesystem::path>& missed() const { return missed_; }

  /// The file inside the tree that `name` means, forgiving percent-encoding, backslashes, letter case and code pages.
  /// An absolute path from another machine matches by its last parts. Links that lead out of the tree match nothing.
  [[nodiscard]] std::optional<std::filesystem::path> find(std::string_view name) const;

  /// What a data URI holds, or the file that find() gives. Refuses if there is neither.
  [[nodiscard]] SharedBytes read(std::string_view uri) const;

 private:
  [[nodiscard]] std::optional<std::filesystem::path> find_spelt(std::string name) const;
  [[nodiscard]] std::optional<std::filesystem::path> find_relative(const std::filesystem::path& relative) const;

  std::filesystem::path root_;
  std::filesystem::path other_root_;
  mutable std::set<std::filesystem::path> found_;
  mutable std::set<std::filesystem::path> missed_;
};

}  // namespace lightkiln
