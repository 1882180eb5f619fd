// The linear maps that give a flat chart its true shape and its tightest box.
#pragma once

#include <vector>

#include "core/math.hpp"

namespace lightkiln {

/// Finds the linear map that best gives a flat chart the shape and size of its triangles in space.
class ShapeFit {
 public:
  /// One triangle, by its two edges from one corner.
  void add(const dvec2& flat_first, const dvec2& flat_second, const dvec3& first, const dvec3& second);
  [[nodiscard]] glm::dmat2 map() const;

 private:
  glm::dmat2 metric_{0};
  double area_ = 0;
  double flat_area_ = 0;
};

/// The rotation that gives the points their smallest bounding box, wider than it is tall.
glm::dmat2 tightest_rotation(std::vector<dvec2> points);

}  // namespace lightkiln
