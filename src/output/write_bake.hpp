// Writes the scene and the lightmaps of a bake.
#pragma once

#include "atlas/atlas.hpp"
#include "core/stage_clock.hpp"
#include "lightmap/lightmap.hpp"
#include "output/bake_folder.hpp"
#include "output/held_scales.hpp"
#include "scene/load.hpp"

namespace lightkiln {

/// What every manifest starts with. Writes copies of the files of the lighting.
OrderedJson start_manifest(BakeFolder& folder, const LoadedScene& input);

/// Writes scene.glb and all the files of the pages, and enters them and the lights in the manifest.
void write_lightmaps(BakeFolder& folder, const LoadedScene& input, const Atlas& atlas,
                     std::span<const LightmapPage> pages, const Settings& settings, HeldScales& scales,
                     OrderedJson& manifest, StageClock& clock, Observer& observer);

}  // namespace lightkiln
