// Finds the nodes that are in a file for an engine's sake, and that it never draws.
#pragma once

#include "scene/interpret/nodes.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Takes the helpers out of `hierarchy.shown`, and returns those that were guessed. Nothing is guessed if that would
/// leave no mesh.
std::vector<Helper> set_helpers_aside(const Json& root, Hierarchy& hierarchy);

}  // namespace lightkiln
