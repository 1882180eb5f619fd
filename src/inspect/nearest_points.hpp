// A k-d tree that finds the few points nearest to another.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/math.hpp"

namespace lightkiln {

class NearestPoints {
 public:
  struct Point {
    vec3 position{0};
    std::uint32_t id = no_index;
  };
  /// Nearest first. Where there are too few points, the last have no id.
  using Found = std::array<Point, 4>;

  NearestPoints() = default;
  explicit NearestPoints(std::vector<Point> points);

  [[nodiscard]] Found near(const vec3& position) const;

 private:
  /// Each run has its median in the middle, along the next axis in turn.
  std::vector<Point> points_;
};

}  // namespace lightkiln
