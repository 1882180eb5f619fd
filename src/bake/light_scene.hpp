// All of a bake between loading and writing.
#pragma once

#include "atlas/atlas.hpp"
#include "backend/device.hpp"
#include "bake/checkpoints.hpp"
#include "bake/keys.hpp"
#include "core/stage_clock.hpp"
#include "lightmap/lightmap.hpp"
#include "transport/world.hpp"
#include "update/choose_retrace.hpp"
#include "volume/baked_volume.hpp"

namespace lightkiln {

/// Under which BakeContext::results has the parts of a lit scene, where it has.
struct StoredKeys {
  std::optional<Key> atlas;
  std::optional<Key> lightmaps;
  std::optional<Key> volume;
};

struct LitScene {
  Atlas atlas;
  Lightmaps lightmaps;
  std::optional<BakedVolume> volume;
  StoredKeys stored;
  std::size_t traced_texels = 0;  ///< By an update that kept the others, as is the next.
  std::size_t traced_probes = 0;
};

/// What an update takes over from the bake before it.
struct Inheritance {
  /// With the atlas alone, all is traced. The others have been fitted to that atlas.
  LitScene lit;
  std::optional<RetracePlan> retrace;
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
  bool prepares_updates = false;  ///< Whether the result is to have the radiance caches.
};

/// For work that takes nothing from earlier bakes, and leaves nothing for later ones. It must outlive its contexts.
class NoCache {
 public:
  [[nodiscard]] BakeContext context(Device& device, const SceneKeys& keys, StageClock& clock, Observer& observer) {
    return {device, keys, nothing_, nothing_, checkpoints_, clock, observer};
  }

 private:
  Store nothing_;
  Checkpoints checkpoints_;
};

/// The settings' preset is already applied. A shard only leaves its tiles with the checkpoints.
LitScene light_scene(const BakeContext& context, const Scene& scene, const Settings& settings,
                     const Inheritance* inherited = nullptr);

/// The same with nothing kept from one bake to the next.
LitScene light_scene(Device& device, const Scene& scene, const Settings& settings, Observer& observer);

/// As in LightmapOptions.
int filter_reach(const Settings& settings);
std::optional<float> occlusion_reach(const Settings& settings);

/// Throws Failure::input if it has no triangle.
World solid_world(const Scene& scene, const Atlas& atlas, int lod = 0);

}  // namespace lightkiln
