// Chooses the sun that a volume keeps apart, and maps its shadows.
#pragma once

#include "transport/device_scene.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

/// The brightest directional light, if it is static and as good as parallel, with no cookie. Else null.
const Light* sun_to_keep_apart(const Scene& scene);

/// With a map of the right size and place, but empty. A sun whose shadows are soft, or a grid too large for a map of a
/// fraction of `memory_bytes`, gets one that holds no place.
Sunlight frame_sun(const Light& sun, const VolumeGrid& grid, double memory_bytes);

/// Fills the map.
void map_sun(const DeviceScene& device_scene, const VolumeGrid& grid, Sunlight& sun);

}  // namespace lightkiln
