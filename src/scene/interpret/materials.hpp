// Reads a document's materials, and decodes the textures that affect light.
#pragma once

#include <map>
#include <vector>

#include "lightkiln/observer.hpp"
#include "scene/gltf/document.hpp"
#include "scene/images/kept_textures.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Converts materials as primitives ask for them, so that only the images that the bake reads are decoded.
class MaterialReader {
 public:
  MaterialReader(const Document& document, const Settings& settings, Observer& observer);

  /// The index that the primitive's material will have in the scene.
  std::uint32_t add_material_of(const Json& primitive);

  /// The slow part. It uses every core, and does not call the observer.
  void decode_images(KeptTextures kept);

  /// Fills in the scene's materials and images. A texture that could not be decoded is left out with a warning.
  /// Returns the checksum of each image's file.
  std::vector<Key> move_into(Scene& scene);

 private:
  Material read_material(const Json& material, std::size_t index);
  std::optional<Texture> read_texture(const Json& info, const std::string& material);
  std::uint32_t add_image(std::size_t image);
  [[nodiscard]] const SharedBytes& file_of(std::size_t image) const;
  [[nodiscard]] std::string label_of(std::size_t image) const;

  const Document& document_;
  const Settings& settings_;
  std::vector<MaterialSettings> overrides_;  ///< By index in the document.
  Observer& observer_;
  std::vector<Material> materials_;
  std::map<std::size_t, std::uint32_t> material_slots_;  ///< By index in the document.
  std::vector<std::size_t> images_;                      ///< Indices in the document.
  std::map<std::size_t, std::uint32_t> image_slots_;
  std::vector<Key> checksums_;
  std::vector<std::optional<TexturePixels>> pixels_;
  std::uint64_t pixel_count_ = 0;
};

}  // namespace lightkiln
