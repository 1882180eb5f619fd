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

  void offer(const Point& point, float squared) {
    if (!(squared < squared_distances.back())) return;
    std::size_t k = found.size() - 1;
    for (; k > 0 && squared < squared_distances[k - 1]; --k) {
      squared_distances[k] = squared_distances[k - 1];
      found[k] = found[k - 1];
    }
    squared_distances[k] = squared;
    found[k] = point;
  }

  void visit(std::span<const Point> points, int axis) {
    if (points.empty()) return;
    const std::size_t middle = points.size() / 2;
    const vec3 offset = position - points[middle].position;
    offer(points[middle], dot(offset, offset));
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
