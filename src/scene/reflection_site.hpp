// The place of a reflection probe, and the room that it serves.
#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "core/math.hpp"

namespace lightkiln {

/// Counter-clockwise from above.
inline glm::dmat3 turn_about_y(double radians) {
  return {std::cos(radians), 0, -std::sin(radians), 0, 1, 0, std::sin(radians), 0, std::cos(radians)};
}

struct RoomBox {
  dvec3 middle{0};
  dvec3 size{1};
  double yaw = 0;

  /// From its middle, along its own axes.
  [[nodiscard]] dvec3 offset_of(const dvec3& point) const { return (point - middle) * turn_about_y(yaw); }
  [[nodiscard]] bool holds(const dvec3& point) const { return all(lessThanEqual(abs(offset_of(point)), size / 2.0)); }
};

struct ReflectionSite {
  std::string name;
  dvec3 eye{0};
  std::optional<RoomBox> room;
};

}  // namespace lightkiln
