#include "scene/images/primaries.hpp"

#include <algorithm>
#include <cmath>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

using glm::dmat3;

constexpr Primaries rec709{{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}};

dvec3 xyz(const dvec2& xy) { return {xy, 1 - xy.x - xy.y}; }
dvec3 white_of(const Primaries& primaries) { return xyz(primaries.white) / primaries.white.y; }
dmat3 diagonal(const dvec3& s) { return {s.x, 0, 0, 0, s.y, 0, 0, 0, s.z}; }

/// The primaries, each as bright as it must be for the three to add up to white.
dmat3 to_xyz(const Primaries& primaries) {
  const dmat3 colors(xyz(primaries.red), xyz(primaries.green), xyz(primaries.blue));
  return colors * diagonal(inverse(colors) * white_of(primaries));
}

/// Bradford's chromatic adaptation, on XYZ.
dmat3 adaptation(const dvec3& from, const dvec3& to) {
  const dmat3 cones(0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296);
  return inverse(cones) * diagonal((cones * to) / (cones * from)) * cones;
}

bool match(const Primaries& a, const Primaries& b) {
  return std::max({distance(a.red, b.red), distance(a.green, b.green), distance(a.blue, b.blue),
                   distance(a.white, b.white)}) < 1e-3;
}

}  // namespace

glm::mat3 xyz_to_rec709() { return inverse(to_xyz(rec709)); }

glm::mat3 to_rec709(const Primaries& primaries) {
  if (match(primaries, rec709)) return glm::mat3(1);
  // These stand for XYZ itself, which has no white of its own to adapt.
  if (match(primaries, {{1, 0}, {0, 1}, {0, 0}, dvec2(1. / 3)})) return xyz_to_rec709();
  const dmat3 matrix = inverse(to_xyz(rec709)) * adaptation(white_of(primaries), white_of(rec709)) * to_xyz(primaries);
  const double volume = std::abs(determinant(matrix));
  if (!(volume > 1e-6 && volume < 1e6)) refuse("the image's primaries span no colour space", "save it in Rec. 709");
  return matrix;
}

void convert_colors(std::span<vec3> colors, const glm::mat3& matrix) {
  if (matrix == glm::mat3(1)) return;
  for (vec3& color : colors) {
    color = matrix * color;
    // Rounding to a few bits puts a pure colour just outside the gamut.
    const float rounding = 0.02F * std::max({color.r, color.g, color.b});
    for (int channel = 0; channel < 3; ++channel) {
      if (color[channel] < 0 && color[channel] > -rounding) color[channel] = 0;
    }
  }
}

}  // namespace lightkiln
