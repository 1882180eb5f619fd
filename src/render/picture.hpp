// A picture while it is being drawn.
#pragma once

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

struct Picture {
  Image<vec3> radiance;
  Image<float> depths;  ///< Along the ray through each pixel; shader::unlimited for the sky.
};

}  // namespace lightkiln
