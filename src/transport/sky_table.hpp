// The sky as passes read and sample it.
#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

/// The buffers of shaders/include/sky.glsl.
struct SkyTable {
  Image<vec4> pixels;
  std::vector<float> cdf;  ///< Empty if scattered rays alone sample this sky well.
};

/// For a sky with an image. One past 2048 x 1024 is reduced to that, keeping its energy.
SkyTable build_sky_table(const Sky& sky);

}  // namespace lightkiln
