#pragma once

#include <vector>

#include "backend/kernel_types.hpp"

namespace lightkiln {

/// Builds the tree of shaders/include/light_tree.glsl over `leaves`, which are not empty and have all but their links
/// filled in.
std::vector<kernel::LightNode> build_light_tree(std::vector<kernel::LightNode> leaves);

}  // namespace lightkiln
