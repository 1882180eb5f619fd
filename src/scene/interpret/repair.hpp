// Mends or refuses the numbers in meshes that a bake cannot use.
#pragma once

#include "lightkiln/observer.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Makes meshes keep Scene's promises: drops triangles with a corner that is not finite, makes every other number
/// finite and normals unit, and adds the UV sets that materials read. Refuses a scene left with nothing to bake, or
/// past the limit on coordinates.
void repair_meshes(Scene& scene, Observer& observer);

}  // namespace lightkiln
