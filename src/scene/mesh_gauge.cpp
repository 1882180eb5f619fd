#include "scene/mesh_gauge.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

/// Fewer points than this are quicker to transform than to sort out.
constexpr std::size_t max_leaf_points = 8;
/// Normals are grouped by a grid of this many cells along each side of a cube's face, so within about 14 degrees.
constexpr std::size_t cells_across = 8;

/// A normal and its opposite count as one, which leaves three of the cube's faces.
std::vector<dvec3> group_by_facing(const Mesh& mesh) {
  struct Group {
    dvec3 sum{0};
    double area = 0;
  };
  std::vector<Group> groups(3 * cells_across * cells_across);
  for (const uvec3& triangle : mesh.triangles) {
    const dvec3 area = doubled_area_vector(mesh.positions, triangle) / 2.0;
    if (area == dvec3(0)) continue;
    const dvec3 size = abs(area);
    const int axis = longest_axis(size);
    const auto cell = [&](int step) {
      const double slope = area[(axis + step) % 3] / area[axis];
      return std::min(static_cast<std::size_t>((slope + 1) / 2 * cells_across), cells_across - 1);
    };
    Group& group = groups[(axis * cells_across + cell(1)) * cells_across + cell(2)];
    group.sum += area[axis] < 0 ? -area : area;
    group.area += length(area);
  }
  std::vector<dvec3> facings;
  for (const Group& group : groups) {
    if (group.area > 0) facings.push_back(normalize(group.sum) * group.area);
  }
  return facings;
}

}  // namespace

MeshGauge::MeshGauge(const Mesh& mesh) : triangles_(mesh.triangles.size()), facings_(group_by_facing(mesh)) {
  std::vector<bool> is_used(mesh.positions.size(), false);
  for (const uvec3& v : mesh.triangles) is_used[v.x] = is_used[v.y] = is_used[v.z] = true;
  for (std::size_t i = 0; i < is_used.size(); ++i) {
    if (is_used[i]) points_.push_back(mesh.positions[i]);
  }
  arrange(0, points_);
}

void MeshGauge::arrange(std::size_t node, std::span<vec3> points) {
  Bounds<vec3> box;
  for (const vec3& point : points) box.grow(point);
  boxes_.resize(std::max(boxes_.size(), node + 1));
  boxes_[node] = box;
  if (points.size() <= max_leaf_points) return;
  const vec3 size = box.size();
  const int longest = longest_axis(size);
  std::ranges::nth_element(points, points.begin() + std::ssize(points) / 2, {},
                           [&](const vec3& point) { return point[longest]; });
  arrange(2 * node + 1, points.first(points.size() / 2));
  arrange(2 * node + 2, points.subspan(points.size() / 2));
}

void MeshGauge::reach(std::size_t node, std::span<const vec3> points, const dvec3& direction,
                      Farthest& farthest) const {
  if (points.size() <= max_leaf_points) {
    for (const vec3& point : points) {
      if (const double along = dot(dvec3(point), direction); along > farthest.along) farthest = {point, along};
    }
    return;
  }
  const std::array halves{points.first(points.size() / 2), points.subspan(points.size() / 2)};
  const auto limit = [&](std::size_t half) {
    const Bounds<vec3>& box = boxes_[2 * node + 1 + half];
    return dot(max(dvec3(box.low) * direction, dvec3(box.high) * direction), dvec3(1));
  };
  const std::array limits{limit(0), limit(1)};
  const std::size_t first = limits[0] >= limits[1] ? 0 : 1;
  for (const std::size_t half : {first, 1 - first}) {
    if (limits[half] > farthest.along) reach(2 * node + 1 + half, halves[half], direction, farthest);
  }
}

Measure MeshGauge::measure(const dmat4& transform) const {
  Measure result{.triangles = triangles_};
  const glm::dmat3 m(transform);
  for (int axis = 0; axis < 3 && !points_.empty(); ++axis) {
    for (const double sign : {-1.0, 1.0}) {
      Farthest farthest;
      reach(0, points_, transpose(m)[axis] * sign, farthest);
      result.bounds.grow(transform_point(transform, farthest.point));
    }
  }
  // The matrix of cofactors takes a x b to M a x M b.
  const glm::dmat3 cofactors(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  for (const dvec3& facing : facings_) result.area += length(cofactors * facing);
  return result;
}

}  // namespace lightkiln
