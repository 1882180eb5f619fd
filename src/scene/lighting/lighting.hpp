// Puts the sky, the sun and the lights into a scene.
#pragma once

#include "scene/lighting/fixtures.hpp"

namespace lightkiln {

/// With the intensity and the group that the settings give a sky.
Sky even_sky(const vec3& radiance, const Settings& settings);

/// Throws Failure::usage for one without a direction, or too bright.
Light make_sun(const Sun& sun, const Settings& settings);

/// Gives the scene its sky and all its lights.
void add_lighting(Scene& scene, std::vector<LightSource> sources, const Settings& settings, LightFiles& files,
                  Observer& observer);

}  // namespace lightkiln
