// Light shafts by blurring the picture towards the light.
#pragma once

#include "render/picture.hpp"
#include "render/viewpoint.hpp"

namespace lightkiln {

/// Streaks the picture's bright parts away from where the light shows, less and less as that leaves the view.
void add_radial_blur(const Light& light, float extinction, const Viewpoint& view, Picture& picture);

}  // namespace lightkiln
