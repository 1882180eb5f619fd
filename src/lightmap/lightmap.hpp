#pragma once

#include <string>
#include <vector>

#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

/// A picture of one page that explains the bake.
struct DebugImage {
  std::string name;       ///< The same on every page, and fit for a file name.
  Image<vec3> image;      ///< Linear.
  bool is_light = false;  ///< Unbounded values, rather than colours from 0 to 1.
};

struct LightmapPage {
  Image<vec3> light;  ///< Irradiance / pi, dilated over the whole page.
  std::vector<DebugImage> debug;
};

}  // namespace lightkiln
