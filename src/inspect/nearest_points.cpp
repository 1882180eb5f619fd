#include "inspect/nearest_points.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

using Point = NearestPoints::Point;

void arrange(std::span<Point> points, int axis) {
  if (points.size() < 2) return;
  const std::size_t middle = points.size() / 2;
  std::ranges::nth_element(points, points.begin() + static_cast<std::ptrdiff_t>(middle), {},
                           [&](const Point& point) { return point.position[axis]; });
  arrange(points.first(middle), (axis + 1) % 3);
  arrange(points.subspan(middle + 1), (axis + 1) % 3);
}

struct Search {
  vec3 position;
  NearestPoints::Found found{};
  std::array<float, std::tuple_size_v<NearestPoints::Found>> squared_distances{};

  void visit(std::span<const Point> points, int axis) {
    if (points.empty()) return;
    const std::size_t middle = points.size() / 2;
    const vec3 offset = position - points[middle].position;
    Point point = points[middle];
    float squared = dot(offset, offset);
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (squared >= squared_distances[k]) continue;
      std::swap(squared, squared_distances[k]);
      std::swap(point, found[k]);
    }
    const std::array halves{points.first(middle), points.subspan(middle + 1)};
    visit(halves[offset[axis] < 0 ? 0 : 1], (axis + 1) % 3);
    if (offset[axis] * offset[axis] < squared_distances.back()) visit(halves[offset[axis] < 0 ? 1 : 0], (axis + 1) % 3);
  }
};

}  // namespace

NearestPoints::NearestPoints(std::vector<Point> points) : points_(std::move(points)) { arrange(points_, 0); }

NearestPoints::Found NearestPoints::near(const vec3& position) const {
  Search search{position};
  search.squared_distances.fill(std::numeric_limits<float>::infinity());
  search.visit(points_, 0);
  return search.found;
}

}  // namespace lightkiln
