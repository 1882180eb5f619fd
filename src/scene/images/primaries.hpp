// Linear colour spaces, and the way from each to glTF's: Rec. 709 with a D65 white.
#pragma once

#include <span>

#include "core/math.hpp"

namespace lightkiln {

/// CIE x and y.
struct Primaries {
  dvec2 red;
  dvec2 green;
  dvec2 blue;
  dvec2 white;
};

glm::mat3 xyz_to_rec709();

/// White stays white. Refuses primaries that span no colour space.
glm::mat3 to_rec709(const Primaries& primaries);

/// Colours outside Rec. 709 come out with a negative channel.
void convert_colors(std::span<vec3> colors, const glm::mat3& matrix);

}  // namespace lightkiln
