#pragma once

#include <array>
#include <cstdint>
#include <glm/glm.hpp>
#include <limits>

namespace lightkiln {

using glm::dmat4;
using glm::dvec2;
using glm::dvec3;
using glm::ivec2;
using glm::uvec2;
using glm::uvec3;
using glm::uvec4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

/// An index that points at nothing.
inline constexpr std::uint32_t no_index = 0xFFFFFFFFU;

/// An axis-aligned box, empty until it grows.
template <class Vector>
struct Bounds {
  using Scalar = typename Vector::value_type;

  Vector low{std::numeric_limits<Scalar>::max()};
  Vector high{std::numeric_limits<Scalar>::lowest()};

  void grow(const Vector& point) {
    low = glm::min(low, point);
    high = glm::max(high, point);
  }
  void grow(const Bounds& other) {
    low = glm::min(low, other.low);
    high = glm::max(high, other.high);
  }
  [[nodiscard]] bool empty() const { return low.x > high.x; }
  [[nodiscard]] Vector size() const { return high - low; }
  [[nodiscard]] Vector center() const { return (low + high) / Scalar(2); }
};

/// Twice the signed area of the triangle that `a` and `b` span.
template <class Vector>
auto cross2(const Vector& a, const Vector& b) {
  return a.x * b.y - a.y * b.x;
}

/// The bounds of the part of a triangle between two heights.
inline Bounds<vec2> clip_to_band(const std::array<vec2, 3>& corners, float top, float bottom) {
  Bounds<vec2> span;
  for (int k = 0; k < 3; ++k) {
    const vec2 from = corners[k];
    const vec2 to = corners[(k + 1) % 3];
    if (from.y >= top && from.y <= bottom) span.grow(from);
    for (const float y : {top, bottom}) {
      if ((from.y < y) != (to.y < y)) span.grow(mix(from, to, (y - from.y) / (to.y - from.y)));
    }
  }
  return span;
}

}  // namespace lightkiln
