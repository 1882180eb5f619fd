// Chooses where bricks go, and of which level.
#pragma once

#include "transport/world.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

struct PlannedBrick : Brick {
  float distance = 0;  ///< From its centre to the nearest geometry, in finest cells; infinite if none is near.
  bool forced = false;
  double visits = 0;  ///< As in VolumePlan.
  std::string chunk;  ///< Empty if it is resident.
};

/// Every brick that geometry, a lamp or a density volume calls for, from the last that a budget would drop to the
/// first.
std::vector<PlannedBrick> place_bricks(const VolumeGrid& grid, const World& world, const Settings& settings);

/// Names the chunk of each finest brick: the sub-level whose bounds are nearest, if it touches any, else its grid cell.
void assign_chunks(const VolumeGrid& grid, const Scene& scene, const VolumeSettings& settings,
                   std::vector<PlannedBrick>& bricks);

}  // namespace lightkiln
