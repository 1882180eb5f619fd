#pragma once

#include "transport/world.hpp"

// Of two faces that lie back to back a tracer gives either, by its rounding. These leave it only the right one.

namespace lightkiln {

/// Without the single-sided triangles that are turned away from `eye`, which a viewer culls. It is never left empty.
World cull_back_faces(World world, const dvec3& eye);

/// Makes one double-sided triangle of each two single-sided ones that have the same corners, face apart and look alike,
/// so that paths are lit on both sides of them. Adds the materials for that to `scene`, which is the world's.
World join_twin_faces(World world, Scene& scene);

}  // namespace lightkiln
