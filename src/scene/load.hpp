// Loads a scene from its file.
#pragma once

#include <filesystem>
#include <memory>

#include "core/key.hpp"
#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"
#include "scene/files/light_files.hpp"
#include "scene/images/kept_textures.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// The input as a plain, self-contained glTF, from which scene.glb is written.
struct Document;

struct LoadedScene {
  Scene scene;
  std::shared_ptr<const Document> document;
  FileMap light_files;
  std::set<std::filesystem::path> files;          ///< Every file that was read.
  std::set<std::filesystem::path> missing_files;  ///< Where those would be that it names and does without.
  std::vector<Key> texture_checksums;  ///< Of the files of the scene's first images, which are its materials'.

  /// For the next load. It leaves this empty.
  KeptTextures take_textures();
};

/// Reads and validates a scene, then applies the settings to it. Throws Failure::input, or Failure::usage for a
/// setting that does not fit the scene, such as a name that matches nothing.
LoadedScene load_scene(const std::filesystem::path& file, const Settings& settings, Observer& observer,
                       const FileMap& copies = {}, KeptTextures kept = {});

/// The document as one GLB, which loads to the same scene once the settings' units and up axis are left out.
std::vector<std::byte> write_document(const Document& document);

/// The same for documents with the same content.
Key document_key(const Document& document);

}  // namespace lightkiln
