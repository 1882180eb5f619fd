// Vectors, boxes and a little geometry, over glm.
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
using glm::ivec3;
using glm::uvec2;
using glm::uvec3;
using glm::uvec4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

/// An index that points at nothing.
inline constexpr std::uint32_t no_index = 0xFFFFFFFFU;

template <class Scalar>
glm::vec<3, Scalar> to_vec3(const std::array<Scalar, 3>& values) {
  return {values[0], values[1], values[2]};
}

template <class Scalar>
std::array<Scalar, 3> to_array(const glm::vec<3, Scalar>& vector) {
  return {vector.x, vector.y, vector.z};
}

inline dvec3 transform_point(const dmat4& matrix, const dvec3& point) { return matrix * glm::dvec4(point, 1); }

/// The first of equals.
template <class Scalar>
int longest_axis(const glm::vec<3, Scalar>& size) {
  return size.x >= glm::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
}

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
  [[nodiscard]] bool overlaps(const Bounds& other) const {
    return all(lessThanEqual(low, other.high)) && all(lessThanEqual(other.low, high));
  }
  [[nodiscard]] Scalar distance_to(const Vector& point) const { return distance(point, clamp(point, low, high)); }
};

inline Bounds<dvec3> to_bounds(const std::array<double, 6>& box) {
  return {{box[0], box[1], box[2]}, {box[3], box[4], box[5]}};
}

inline std::array<double, 6> to_box(const Bounds<dvec3>& b) {
  return {b.low.x, b.low.y, b.low.z, b.high.x, b.high.y, b.high.z};
}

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
