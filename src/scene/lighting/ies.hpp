// Reads IES photometry.
#pragma once

#include <string_view>

#include "core/image.hpp"

namespace lightkiln {

struct Photometry {
  Image<float> profile;  ///< As Light::profile.
  float peak_candela = 0;
  bool tilt_ignored = false;  ///< The file says how the lamp's output changes as it tilts.
};

/// Reads IES LM-63, from 1986 to 2019, of type A, B or C. Throws Failure::input, naming the line.
Photometry parse_ies(std::string_view bytes);

}  // namespace lightkiln
