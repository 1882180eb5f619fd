// Where moving things can be, and the light around them is not that of open ground.
#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

/// Places in the world, each with its weight as w: most where something could stand, and less higher up.
std::vector<glm::dvec4> find_haunts(const Scene& scene);

}  // namespace lightkiln
