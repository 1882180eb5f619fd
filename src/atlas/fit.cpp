#include "atlas/fit.hpp"

#include <algorithm>
#include <cmath>

namespace lightkiln {
namespace {

/// Andrew's monotone chain.
std::vector<dvec2> convex_hull(std::vector<dvec2> points) {
  if (points.empty()) return {};
  std::ranges::sort(points, [](const dvec2& a, const dvec2& b) { return a.x != b.x ? a.x < b.x : a.y < b.y; });
  std::vector<dvec2> hull;
  for (int side = 0; side < 2; ++side) {
    const std::size_t first = hull.size();
    for (const dvec2& point : points) {
      while (hull.size() >= first + 2 && cross2(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0)
        hull.pop_back();
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

}  // namespace

void ShapeFit::add(const dvec2& flat_first, const dvec2& flat_second, const dvec3& first, const dvec3& second) {
  const double flat_area = cross2(flat_first, flat_second);
  const double area = length(cross(first, second));
  area_ += area;
  flat_area_ += std::abs(flat_area);
  if (std::abs(flat_area) <= 1e-6 * dot(flat_first, flat_first)) return;
  // The steps in space for a unit step along each flat axis.
  const dvec3 x = (first * flat_second.y - second * flat_first.y) / flat_area;
  const dvec3 y = (second * flat_first.x - first * flat_second.x) / flat_area;
  metric_ += glm::dmat2(dot(x, x), dot(x, y), dot(x, y), dot(y, y)) * std::abs(flat_area);
}

glm::dmat2 ShapeFit::map() const {
  if (!(flat_area_ > 0)) return glm::dmat2(1);
  // The square root of the mean metric, up to a factor, which the areas then settle.
  const double root = std::sqrt(std::max(determinant(metric_), 0.0));
  const glm::dmat2 shape = root > 0 ? metric_ + glm::dmat2(root) : glm::dmat2(1);
  return shape * std::sqrt(area_ / flat_area_ / determinant(shape));
}

glm::dmat2 tightest_rotation(std::vector<dvec2> points) {
  const std::vector<dvec2> hull = convex_hull(std::move(points));
  // The best box lies along an edge of the hull, and hardly ever along a short one.
  constexpr std::size_t max_tries = 24;
  std::vector<dvec2> edges;
  for (std::size_t i = 0; i < hull.size(); ++i) edges.push_back(hull[(i + 1) % hull.size()] - hull[i]);
  std::ranges::sort(edges, std::greater{}, [](const dvec2& edge) { return dot(edge, edge); });
  edges.resize(std::min(edges.size(), max_tries));

  glm::dmat2 best(1);
  double least = std::numeric_limits<double>::infinity();
  for (const dvec2& edge : edges) {
    if (edge == dvec2(0)) continue;
    const dvec2 x = normalize(edge);
    const glm::dmat2 rotation(x.x, -x.y, x.y, x.x);
    Bounds<dvec2> box;
    for (const dvec2& point : hull) box.grow(rotation * point);
    // With its gutter; a near tie goes to the longer edge, so that rounding does not decide.
    const double cost = (box.size().x + 1) * (box.size().y + 1);
    if (cost >= least * (1 - 1e-6)) continue;
    least = cost;
    best = box.size().x >= box.size().y ? rotation : glm::dmat2(0, 1, -1, 0) * rotation;
  }
  return best;
}

}  // namespace lightkiln
