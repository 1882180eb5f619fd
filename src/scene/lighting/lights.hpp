// Reads a document's lights and cameras.
#pragma once

#include <vector>

#include "scene/interpret/nodes.hpp"
#include "scene/lighting/fixtures.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// A light for each shown node that has one.
std::vector<LightSource> read_lights(const Json& root, const Hierarchy& hierarchy, float scale, Observer& observer);

/// A camera for each shown node that has a perspective one.
std::vector<Camera> read_cameras(const Json& root, const Hierarchy& hierarchy, Observer& observer);

}  // namespace lightkiln
