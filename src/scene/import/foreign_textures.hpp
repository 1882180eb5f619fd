// Finds the textures of an imported scene, and adds them to its document.
#pragma once

#include <map>

#include "scene/images/texture_file.hpp"
#include "scene/import/foreign_parts.hpp"

namespace lightkiln {

/// Turns maps into glTF's textures. The functions that return JSON give a textureInfo, or null after a warning.
class ForeignTextures {
 public:
  ForeignTextures(Document& document, const aiScene& scene, const SceneFolder& folder, Observer& observer)
      : document_(document), scene_(scene), folder_(folder), observer_(observer) {}

  Json as_it_is(const ForeignMap& map);

  /// A map of one value, moved to the channel in which glTF looks for it. The other channels come from `base`, or
  /// are 1.
  Json in_channel(const ForeignMap& map, MapChannel channel, const std::optional<ForeignMap>& base = {});

  /// False if it cannot be read.
  bool is_grey(const ForeignMap& map);

 private:
  Json info(std::size_t image, const ForeignMap& map);
  [[nodiscard]] std::optional<TexturePixels> decode(const std::string& path) const;

  Document& document_;
  const aiScene& scene_;
  const SceneFolder& folder_;
  Observer& observer_;
  std::map<std::string, std::size_t> images_;
  std::map<std::tuple<std::string, MapChannel, MapChannel, std::string>, std::size_t> packed_images_;
  std::map<std::string, bool> grey_;
};

}  // namespace lightkiln
