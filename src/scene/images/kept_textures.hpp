// Spares a scene that is loaded again the decoding of textures whose files are the same.
#pragma once

#include <map>

#include "core/key.hpp"
#include "scene/images/texture_file.hpp"

namespace lightkiln {

class KeptTextures {
 public:
  KeptTextures() = default;
  /// `files` has the checksums of the files that the first of `images` came from.
  KeptTextures(std::span<const Key> files, std::vector<TexturePixels> images) {
    for (std::size_t i = 0; i < files.size(); ++i) pixels_.emplace(files[i].words, std::move(images[i]));
  }

  /// Gives each away once, so that no pixel is held twice.
  std::optional<TexturePixels> take(const Key& file) {
    auto entry = pixels_.extract(file.words);
    return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
  }

 private:
  std::map<decltype(Key::words), TexturePixels> pixels_;
};

}  // namespace lightkiln
