// Attaches lightmaps to glTF materials.
#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "export/scene_glb.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// The UV set that holds the atlas.
inline constexpr std::size_t lightmap_set = 1;

/// Without mipmaps, which would mix charts unless the atlas was padded for them.
Json lightmap_sampler();

/// Gives primitives versions of their materials that carry a page as MOZ_lightmap.
class LightmapMaterials {
 public:
  /// Takes any earlier lightmaps off the materials, and adds these, which must outlive `document`.
  LightmapMaterials(Document& document, std::span<const EmbeddedLightmap> lightmaps);

  /// Whether a texture of the primitive's material, or of one of its variants, reads the lightmap's set.
  [[nodiscard]] bool reads_lightmap_set(Json primitive) const;

  /// `moved_set` is where the primitive now keeps what was in the lightmap's set; `lightmap_set` if nothing moved.
  /// With `single_sided` its materials are so, whatever they were.
  void attach(Json& primitive, std::uint32_t page, std::size_t moved_set, bool single_sided);

  /// Where a material is no longer used without a lightmap, puts its first version in its place, so that materials keep
  /// their indices. Call it once every primitive is in the document.
  void take_over_originals();

 private:
  void strip_old_lightmaps();
  void add_page(const EmbeddedLightmap& lightmap, std::size_t sampler);
  std::size_t version_of(std::size_t material, std::uint32_t page, std::size_t moved_set, bool single_sided);

  struct Page {
    std::size_t texture = 0;
    float scale = 1;
  };

  Document& document_;
  std::vector<Page> pages_;
  std::vector<std::size_t> original_;  ///< For each material, itself, or the one that an earlier bake copied it from.
  std::map<std::array<std::size_t, 4>, std::size_t> versions_;  ///< By version_of()'s arguments.
};

}  // namespace lightkiln
