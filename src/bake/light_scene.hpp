#pragma once

#include "atlas/atlas.hpp"
#include "backend/device.hpp"
#include "core/stage_clock.hpp"
#include "lightmap/bake_lightmaps.hpp"

namespace lightkiln {

struct LitScene {
  Atlas atlas;
  Lightmaps lightmaps;
  std::uint64_t triangles = 0;
};

/// All of a bake between loading and writing. The settings' preset is already applied.
LitScene light_scene(Device& device, const Scene& scene, const Settings& settings, StageClock& clock,
                     Observer& observer);

}  // namespace lightkiln
