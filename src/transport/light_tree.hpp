// Builds the tree that lamps are picked from.
#pragma once

#include <vector>

#include "backend/shader_types.hpp"

namespace lightkiln {

/// Builds the tree of shaders/include/light_tree.glsl over `leaves`, which are not empty and have all but their links
/// filled in.
std::vector<shader::LightNode> build_light_tree(std::vector<shader::LightNode> leaves);

}  // namespace lightkiln
