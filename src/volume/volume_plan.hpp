// What a volume is to cover, how finely, and in how much memory.
#pragma once

#include <functional>
#include <unordered_map>

#include "scene/scene.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

struct VolumePlan {
  VolumeGrid grid;
  double bytes = 0;  ///< That it aims for: --volume-memory with a given cell, and else what a game can spare.
  /// By brick_key(), the weight of the haunts in each brick that has any. Empty with a given cell.
  std::unordered_map<std::uint64_t, double> visits;
};

/// With no cell in the settings, takes the finest at which the haunts' bricks fit, and with no bounds leaves out wide
/// open ground. Haunts are places with a weight. Throws as choose_grid() does.
VolumePlan plan_volume(const Scene& scene, const Settings& settings,
                       const std::function<std::vector<glm::dvec4>()>& find_haunts);

}  // namespace lightkiln
