// Finds sky domes, sky boxes and painted backdrops.
#pragma once

#include "inspect/findings.hpp"

namespace lightkiln {

/// Gives Role::backdrop to the instances that look it. Those, and the ones that have that role already, then take no
/// texels, block no light and bounce none. They still emit.
void set_backdrops_aside(Scene& scene, Findings& findings);

}  // namespace lightkiln
