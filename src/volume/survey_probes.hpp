// Finds with rays where each probe can stand, and what it sees from there.
#pragma once

#include "transport/device_scene.hpp"
#include "volume/probe_set.hpp"

namespace lightkiln {

/// Moves each open probe out of shallow geometry and clear of surfaces, and marks those that stay buried.
void relocate_probes(const DeviceScene& device_scene, ProbeSet& set);

/// Gives a depth map to each open probe that is near geometry.
void map_depths(const DeviceScene& device_scene, ProbeSet& set, const Progress& progress);

}  // namespace lightkiln
