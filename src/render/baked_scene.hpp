// A bake, loaded for drawing.
#pragma once

#include "lightkiln/render.hpp"
#include "output/manifest.hpp"
#include "scene/scene.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

/// A bake as an engine holds it.
struct BakedScene {
  Settings settings;
  Scene scene;                         ///< To draw. A lightmapped mesh has its place on its page in UV set 1.
  std::vector<std::uint32_t> page_of;  ///< For each instance, or `no_index` if the volume lights it.
  std::vector<bool> is_second_side;    ///< For each instance that was baked, as Surface::second_side.
  std::vector<Image<vec3>> pages;
  std::vector<Image<vec4>> shadowmasks;  ///< For each page, or empty.
  std::optional<ResidentVolume> volume;
  std::vector<std::string> unbuilt;
};

/// Reads the settings' format and, if they name one, their edited scene.
BakedScene load_baked_scene(const StoredBake& bake, const RenderSettings& settings, Observer& observer);

/// Draws `edited` in place of the baked scene. Its static nodes keep their lightmaps if they are as they were.
void take_edited_scene(Scene edited, BakedScene& baked);

}  // namespace lightkiln
