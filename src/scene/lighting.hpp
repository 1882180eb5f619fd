#pragma once

#include "scene/fixtures.hpp"

namespace lightkiln {

/// Gives the scene its sky and all its lights.
void add_lighting(Scene& scene, std::vector<LightSource> sources, const Settings& settings, LightFiles& files,
                  Observer& observer);

}  // namespace lightkiln
