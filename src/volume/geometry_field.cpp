#include "volume/geometry_field.hpp"

#include <algorithm>

#include "backend/bvh/binary_bvh.hpp"

// Lengths here are in finest cells, from the grid's origin.

namespace lightkiln {
namespace {

constexpr double brick_side_in_cells = brick_cells;
/// Short of a whole cell, so that a floor on a lattice plane does not decide by rounding.
constexpr double field_margin = 0.95;
/// A search of a prototype's tree from one brick costs about as much as marking this many of its triangles.
constexpr std::size_t triangles_per_search = 16;

/// The bricks from `low` up to `high`.
struct BrickRange {
  ivec3 low;
  ivec3 high;

  [[nodiscard]] ivec3 span() const { return high - low; }
  [[nodiscard]] dvec3 center() const { return dvec3(low + high) * (brick_side_in_cells / 2); }
  /// With the margin.
  [[nodiscard]] dvec3 half_size() const { return dvec3(span()) * (brick_side_in_cells / 2) + field_margin; }
};

class CellTriangle {
 public:
  CellTriangle(const std::array<vec3, 3>& corners, const dmat4& to_cells) {
    for (int k = 0; k < 3; ++k) box_.grow(corners_[k] = transform_point(to_cells, corners[k]));
    normal_ = cross(corners_[1] - corners_[0], corners_[2] - corners_[0]);
  }

  [[nodiscard]] const Bounds<dvec3>& box() const { return box_; }

  /// For bricks that its box touches. A triangle without area touches none.
  [[nodiscard]] bool touches(const BrickRange& bricks) const {
    if (normal_ == dvec3(0) || separates(normal_, bricks)) return false;
    for (int k = 0; k < 9; ++k) {
      if (separates(cross(corners_[(k / 3 + 1) % 3] - corners_[k / 3], glm::dmat3(1)[k % 3]), bricks)) return false;
    }
    return true;
  }

  /// A lower bound, which is never below that of a box round it.
  [[nodiscard]] float distance_to(const dvec3& point) const {
    return static_cast<float>(
        std::max(box_.distance_to(point), std::abs(dot(normalize(normal_), point - corners_[0]))));
  }

 private:
  [[nodiscard]] bool separates(const dvec3& axis, const BrickRange& bricks) const {
    const dvec3 center = bricks.center();
    const dvec3 heights(dot(axis, corners_[0] - center), dot(axis, corners_[1] - center),
                        dot(axis, corners_[2] - center));
    const double reach = dot(abs(axis), bricks.half_size());
    return all(greaterThan(heights, dvec3(reach))) || all(lessThan(heights, dvec3(-reach)));
  }

  std::array<dvec3, 3> corners_{};
  Bounds<dvec3> box_;
  dvec3 normal_{0};
};

/// Finds the nearest of an instance's triangles to one brick, and visits few of the others.
struct Search {
  const World& world;
  const BinaryBvh& tree;
  const dmat4& to_cells;
  BrickRange brick;
  float& distance;

  /// To the part of the tree under `node`, or `far_away` if that cannot touch the brick.
  [[nodiscard]] float bound(std::uint32_t node) const {
    const Bounds<dvec3> box = transform_box(to_cells, {tree.nodes[node].bounds.low, tree.nodes[node].bounds.high});
    return reaches(box) ? static_cast<float>(box.distance_to(brick.center())) : far_away;
  }

  [[nodiscard]] bool reaches(const Bounds<dvec3>& box) const {
    return box.overlaps({brick.center() - brick.half_size(), brick.center() + brick.half_size()});
  }

  void visit(std::uint32_t node, float least) const {
    if (least >= distance) return;
    if (tree.nodes[node].count == 1) {
      const CellTriangle triangle(world.corners(tree.order[tree.nodes[node].first]), to_cells);
      if (reaches(triangle.box()) && triangle.touches(brick))
        distance = std::min(distance, triangle.distance_to(brick.center()));
      return;
    }
    std::pair first(bound(node + 1), node + 1);
    std::pair second(bound(tree.second_child(node)), tree.second_child(node));
    if (second < first) std::swap(first, second);
    visit(first.second, first.first);
    visit(second.second, second.first);
  }
};

struct Marker {
  const World& world;
  ivec3 size;
  std::span<float> distances;

  void mark_triangles(const Shape& shape, const dmat4& to_cells) const {
    for (std::uint32_t i = 0; i < shape.traced_count(); ++i) {
      const CellTriangle triangle(world.corners(shape.triangle(i)), to_cells);
      if (const BrickRange bricks = near(triangle.box()); volume_of(bricks.span()) > 0) mark(triangle, bricks);
    }
  }

  /// Gives what mark_triangles() would, in a time that follows the bricks if those are fewer.
  void mark_instance(const Shape& shape, const BinaryBvh& tree, const dmat4& to_cells) const {
    const BrickRange bricks = near(transform_box(to_cells, {tree.nodes[0].bounds.low, tree.nodes[0].bounds.high}));
    const std::size_t count = volume_of(bricks.span());
    if (count * triangles_per_search > shape.traced_count()) return mark_triangles(shape, to_cells);
    for (std::size_t i = 0; i < count; ++i) {
      const ivec3 brick = bricks.low + unflatten(i, bricks.span());
      Search{world, tree, to_cells, {brick, brick + 1}, distances[flatten(brick, size)]}.visit(0, 0);
    }
  }

  /// The bricks within the margin of a box; there may be none.
  [[nodiscard]] BrickRange near(const Bounds<dvec3>& box) const {
    const dvec3 low = max(ceil((box.low - field_margin) / brick_side_in_cells - 1.0), 0.0);
    const dvec3 high = min(floor((box.high + field_margin) / brick_side_in_cells) + 1.0, dvec3(size));
    return all(lessThan(low, high)) ? BrickRange{low, high} : BrickRange{ivec3(0), ivec3(0)};
  }

  /// Halves the range of bricks until it misses the triangle or is one brick.
  void mark(const CellTriangle& triangle, const BrickRange& bricks) const {
    if (!triangle.touches(bricks)) return;
    const ivec3 span = bricks.span();
    if (span == ivec3(1)) {
      float& distance = distances[flatten(bricks.low, size)];
      distance = std::min(distance, triangle.distance_to(bricks.center()));
      return;
    }
    const int axis = longest_axis(span);
    BrickRange first = bricks;
    BrickRange second = bricks;
    first.high[axis] = second.low[axis] = bricks.low[axis] + span[axis] / 2;
    mark(triangle, first);
    mark(triangle, second);
  }
};

}  // namespace

GeometryField::GeometryField(const VolumeGrid& grid, const World& world)
    : size_(grid.bricks()), distances_(volume_of(size_), far_away) {
  dmat4 to_cells(1 / grid.cell);
  to_cells[3] = {(world.origin - grid.origin) / grid.cell, 1};
  const Geometry geometry = world.geometry();
  const Marker marker{world, size_, distances_};
  marker.mark_triangles(geometry.flattened(), to_cells);

  std::vector<BinaryBvh> trees;
  for (const Shape& prototype : world.prototypes)
    trees.push_back(build_binary_bvh(split_triangles(geometry, prototype, 0)));
  for (const shader::InstanceData& instance : world.instances)
    marker.mark_instance(world.prototypes[instance.prototype], trees[instance.prototype],
                         to_cells * to_world(instance));
}

float GeometryField::nearest(ivec3 low, const ivec3& high) const {
  low = max(low, 0);
  const ivec3 span = min(high, size_) - low;
  float least = far_away;
  for (std::size_t i = 0; i < volume_of(span); ++i)
    least = std::min(least, distances_[flatten(low + unflatten(i, span), size_)]);
  return least;
}

}  // namespace lightkiln
