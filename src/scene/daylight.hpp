#pragma once

#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Adds the settings' sky and sun, or a default pair if there is no light at all. Errors name the sky's file.
void add_daylight(Scene& scene, const Settings& settings, Observer& observer);

}  // namespace lightkiln
