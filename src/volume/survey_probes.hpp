// Finds with rays where each probe can stand, and what it sees from there.
#pragma once

#include "transport/device_scene.hpp"
#include "volume/probe_set.hpp"

namespace lightkiln {

/// Moves some open probes out of shallow geometry and clear of surfaces, and marks those that stay buried.
void relocate_probes(const DeviceScene& device_scene, ProbeSet& set, std::span<const std::uint32_t> open);

/// Gives a depth map to those of some open probes that are near geometry.
void map_depths(const DeviceScene& device_scene, ProbeSet& set, std::vector<std::uint32_t> open,
                const Progress& progress);

}  // namespace lightkiln
