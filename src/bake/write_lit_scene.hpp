// From a lit scene to the files of a bake.
#pragma once

#include "bake/light_scene.hpp"
#include "output/bake_folder.hpp"
#include "output/held_scales.hpp"

namespace lightkiln {

/// Writes the lightmaps, the volume, and all that is made from them, and enters them in the manifest.
void write_lit_scene(const BakeContext& context, const LoadedScene& input, const LitScene& lit,
                     const Settings& settings, HeldScales& scales, BakeFolder& folder, OrderedJson& manifest);

/// Fills in the summary's counts of the atlas, and in its settings what the scene has decided.
void summarize_lit_scene(const LitScene& lit, Summary& summary);

/// Fills in the shares of an update that traced a part.
void count_traced(const LitScene& lit, UpdateSummary& update);

}  // namespace lightkiln
