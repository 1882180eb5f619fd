// Writes scene.glb: the input with its lightmaps attached.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "atlas/atlas.hpp"
#include "scene/gltf/json.hpp"
#include "scene/load.hpp"

namespace lightkiln {

/// One lightmapped primitive of scene.glb.
struct Surface {
  std::uint32_t node = 0;
  std::uint32_t primitive = 0;
  std::uint32_t lightmap = 0;
  /// Its TEXCOORD_1 is that of surfaces[uv_source], times `scale`, plus `offset`.
  std::uint32_t uv_source = 0;
  vec2 scale{1};
  vec2 offset{0};
  std::optional<int> lod;              ///< If its object has levels of detail.
  bool second_side = false;            ///< It is the back of a face whose front is another surface.
  std::uint32_t source_primitive = 0;  ///< The input's primitive that it is a part of.
};

/// A page as MOZ_lightmap embeds it.
struct EmbeddedLightmap {
  std::vector<std::byte> png;       ///< sRGB, for viewers without MOZ_texture_rgbe.
  std::vector<std::byte> radiance;  ///< A Radiance .hdr file of the same values, unclipped; or empty.
  float scale = 1;                  ///< Irradiance / pi is either image's linear value times this.
};

struct SceneGlb {
  std::vector<std::byte> bytes;
  std::vector<Surface> surfaces;
};

/// Gives a primitive of one instance its material, given its page and where its old second UV set went.
using Dresser = std::function<void(Json& primitive, const Instance&, std::uint32_t page, std::size_t moved_set)>;

/// Rebuilds the placed primitives with the atlas in TEXCOORD_1. `keeps_old_uvs` says for which that set must move.
std::vector<Surface> attach_atlas(Document& document, const Scene& scene, const Atlas& atlas,
                                  const std::function<bool(const Json&)>& keeps_old_uvs, const Dresser& dress);

/// The input with the atlas in TEXCOORD_1 and one of `lightmaps` for each of its pages. An empty atlas adds nothing.
SceneGlb write_scene_glb(const LoadedScene& input, const Atlas& atlas, std::span<const EmbeddedLightmap> lightmaps);

}  // namespace lightkiln
