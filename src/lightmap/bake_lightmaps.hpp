#pragma once

#include <cstdint>
#include <vector>

#include "atlas/atlas.hpp"
#include "core/stage_clock.hpp"
#include "lightmap/lightmap.hpp"
#include "transport/stage.hpp"

namespace lightkiln {

struct LightmapOptions {
  std::uint32_t samples = 1;
  int bounces = 0;
  std::uint32_t seed = 0;
  bool use_cache = true;
  bool denoise = true;
  int filter_reach = 1;  ///< How many texels from a surface the engine's filter reads.
  bool debug_images = false;
};

struct Lightmaps {
  std::vector<LightmapPage> pages;
  std::uint64_t texels = 0;
};

/// Lights the atlas from which the stage's world was built.
Lightmaps bake_lightmaps(Stage& stage, const Atlas& atlas, const LightmapOptions& options, StageClock& clock);

}  // namespace lightkiln
