// Culls back faces as a viewer does. A tracer may otherwise give one in place of a front that coincides with it.
#pragma once

#include "transport/world.hpp"

namespace lightkiln {

/// Without the single-sided triangles that are turned away from `eye`. It is never left empty. `world` has no second
/// sides.
World cull_back_faces(World world, const dvec3& eye);

}  // namespace lightkiln
