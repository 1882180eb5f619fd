// A BVH whose nodes and leaves each fill vectors of eight floats.
#pragma once

#include <vector>

#include "backend/geometry.hpp"

namespace lightkiln {

struct VectorBvh {
  static constexpr int width = 8;
  /// A child is twice its index, plus this for a leaf.
  static constexpr std::uint32_t is_leaf = 1;

  using Floats = std::array<float, width>;
  using Words = std::array<std::uint32_t, width>;

  struct alignas(64) Node {
    /// For each axis, the children's low planes and then their high ones. No ray meets an empty place.
    std::array<Floats, 6> planes;
    Words children;
    /// For each octant of directions, the children from the farthest to the nearest, in four bits each.
    Words orders;
  };

  /// Spare places repeat the first triangle.
  struct alignas(64) Leaf {
    std::array<std::array<Floats, 3>, 3> corners;  ///< By axis, then by corner.
    Words triangles;                               ///< In Geometry::triangles.
  };

  std::vector<Node> nodes;  ///< The root is the first.
  std::vector<Leaf> leaves;
  std::uint32_t first_see_through = 0;
  std::size_t depth = 0;  ///< The most nodes on a way down.
};

/// Of the flattened triangles, of which one at least is traced.
VectorBvh build_vector_bvh(const Geometry& geometry);

}  // namespace lightkiln
