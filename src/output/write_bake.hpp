#pragma once

#include <span>

#include "atlas/atlas.hpp"
#include "lightkiln/bake.hpp"
#include "lightmap/lightmap.hpp"
#include "output/bake_folder.hpp"
#include "scene/load.hpp"

namespace lightkiln {

/// Writes and commits the whole folder, and adds the time that took to the summary.
void write_bake(BakeFolder& folder, const LoadedScene& input, const Atlas& atlas, std::span<const LightmapPage> pages,
                Summary& summary);

}  // namespace lightkiln
