// Makes the meshes that stand for shafts of sunlight.
#pragma once

#include "export/shafts_glb.hpp"
#include "lightkiln/render.hpp"
#include "transport/device_scene.hpp"

namespace lightkiln {

/// Where the settings give no fog, shafts are as bright as in this much, in 1 / m.
inline constexpr float default_shaft_extinction = 0.12F;

/// The sun's beams as billboards or by extrusion. Warns if there are none.
Shafts make_shafts(const DeviceScene& device_scene, ShaftMethod method, float extinction, Observer& observer);

}  // namespace lightkiln
