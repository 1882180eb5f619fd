// Keeps a volume's bricks within its plan and within --volume-memory, and counts those that go.
#pragma once

#include "volume/baked_volume.hpp"
#include "volume/probe_set.hpp"
#include "volume/volume_plan.hpp"

namespace lightkiln {

/// Leaves out at once the bricks that would not fit even with no depth maps.
void drop_before_survey(const VolumePlan& plan, const VolumeSettings& settings, BakedVolume& volume,
                        std::vector<PlannedBrick>& bricks);

/// And the rest, once it is known which probes need one.
void drop_after_survey(const VolumePlan& plan, const VolumeSettings& settings, BakedVolume& volume, ProbeSet& set);

}  // namespace lightkiln
