// A finished bake, read through its manifest.
#pragma once

#include <filesystem>

#include "core/shared_bytes.hpp"
#include "lightkiln/bake.hpp"
#include "scene/files/light_files.hpp"
#include "settings/field_json.hpp"

namespace lightkiln {

inline constexpr int format_version = 1;
inline constexpr const char* manifest_name = "manifest.json";
inline constexpr const char* scene_name = "scene.glb";

/// A bake's folder and its manifest. Everything here throws Failure::input, naming the file.
class StoredBake {
 public:
  explicit StoredBake(const std::filesystem::path& place);
  StoredBake(std::filesystem::path place, OrderedJson json) : folder(std::move(place)), manifest(std::move(json)) {}

  /// Where a file that the manifest names lies. Refuses a name that leads out of the folder.
  [[nodiscard]] std::filesystem::path path_of(const OrderedJson& name) const;

  /// What `decode` makes of the bytes of a file that the manifest names.
  template <class Decode>
  auto read(const OrderedJson& name, const Decode& decode) const {
    const std::filesystem::path file = path_of(name);
    try {
      return decode(read_input_file(file, "the file"));
    } catch (const Error& error) {
      throw Error(error.failure(), fmt::format("{}: {}", file.string(), error.what()));
    }
  }

  /// What `use` gives. Where it trips over the manifest, that is the manifest's fault.
  template <class Use>
  auto reading(const Use& use) const try {
    return use();
  } catch (const OrderedJson::exception& error) {
    refuse_damaged(error.what());
  }

  [[noreturn]] void refuse_damaged(std::string_view detail) const;
  /// Refuses a shard's folder.
  void require_whole() const;

  /// The names under "contents" that are plain files of this folder.
  [[nodiscard]] std::set<std::string> files() const;
  /// Whether one of them is there with the bytes that the manifest says.
  [[nodiscard]] bool is_intact(const std::string& name) const;
  /// The first of them that is missing or has changed, if any has.
  [[nodiscard]] std::optional<std::string> first_altered() const;

  [[nodiscard]] Settings settings() const;
  /// The bake's own copies of its sky, IES and cookie files.
  [[nodiscard]] FileMap light_files() const;

  std::filesystem::path folder;
  OrderedJson manifest;
};

/// The entry of a file under "contents".
OrderedJson describe_content(std::span<const std::byte> bytes);

/// With any bytes that are not UTF-8, as a path may have, replaced.
std::string to_text(const OrderedJson& json);

/// The settings that load a scene as an earlier bake wrote it: already in metres, and with all its files.
Settings for_written_scene(Settings settings);

}  // namespace lightkiln
