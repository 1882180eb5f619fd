// All of a bake between loading and writing.
#pragma once

#include "atlas/atlas.hpp"
#include "backend/device.hpp"
#include "bake/checkpoints.hpp"
#include "bake/keys.hpp"
#include "core/stage_clock.hpp"
#include "lightmap/lightmap.hpp"
#include "transport/world.hpp"
#include "volume/baked_volume.hpp"

namespace lightkiln {

struct LitScene {
  Atlas atlas;
  Lightmaps lightmaps;
  std::optional<BakedVolume> volume;
};

/// What a bake works with, apart from its scene and its settings.
struct BakeContext {
  Device& device;
  const SceneKeys& keys;
  Store& atlases;
  Store& results;  ///< Of the later stages.
  Checkpoints& checkpoints;
  StageClock& clock;
  Observer& observer;
};

/// The settings' preset is already applied. A shard only leaves its tiles with the checkpoints.
LitScene light_scene(const BakeContext& context, const Scene& scene, const Settings& settings);

/// The same with nothing kept from one bake to the next.
LitScene light_scene(Device& device, const Scene& scene, const Settings& settings, Observer& observer);

/// Throws Failure::input if it has no triangle.
World solid_world(const Scene& scene, const Atlas& atlas, int lod = 0);

}  // namespace lightkiln
