// The keys by which a bake finds earlier results.
#pragma once

#include <map>

#include "lightkiln/devices.hpp"
#include "scene/load.hpp"

namespace lightkiln {

/// Hashes of what each stage depends on.
struct SceneKeys {
  SceneKeys(const Scene& scene, const Settings& settings, const DeviceInfo& device);

  Key obstacles;                      ///< All that rays can meet, but for what it emits.
  Key surfaces;                       ///< That, and the device that traces them.
  std::map<std::string, Key> groups;  ///< The light of each group.
  Key shadows;                        ///< The lights as the shadowmask and the sun's shadow factor see them.
  Key lighting;                       ///< All of those.
  Key volume;                         ///< The settings and the nodes that shape the volume.
  Key volume_options;                 ///< Those settings alone, but for the bounces.
  Key sky;
  std::vector<Key> images;
};

/// The same for any two runs, or shards of one, whose output would be the same.
Key bake_key(const LoadedScene& input, const SceneKeys& keys, const Settings& settings);

}  // namespace lightkiln
