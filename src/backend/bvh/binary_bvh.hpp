// A binary BVH over boxes, which the wide one is collapsed from, and which is traced as it is for a baseline.
#pragma once

#include <cstdint>
#include <vector>

#include "backend/bvh/split_triangles.hpp"

namespace lightkiln {

struct BinaryNode {
  Bounds<vec3> bounds;
  std::uint32_t first = 0;  ///< In BinaryBvh::order.
  std::uint32_t count = 0;
};

/// Nodes in depth-first order, so the items under each are one run, and a node's first child follows it.
struct BinaryBvh {
  std::vector<BinaryNode> nodes;
  std::vector<std::uint32_t> order;
  /// A node with no more items is a leaf, and the places of the nodes under it are unused.
  std::uint32_t leaf_size = 1;

  [[nodiscard]] bool is_leaf(std::uint32_t node) const { return nodes[node].count <= leaf_size; }
  [[nodiscard]] std::uint32_t second_child(std::uint32_t node) const { return node + 2 * nodes[node + 1].count; }
};

/// Builds by the binned surface area heuristic (Wald 2007), with the same result on any number of threads. There is at
/// least one box.
BinaryBvh build_binary_bvh(std::vector<ItemBox> boxes, std::uint32_t leaf_size = 1);

/// Half the surface of a box of this size.
inline float half_area(const auto& size) { return size[0] * size[1] + size[1] * size[2] + size[2] * size[0]; }

/// The buffers bvh_nodes and bvh_triangles.
struct DeviceBvh {
  std::vector<uvec4> nodes;
  std::vector<uvec4> triangles;
};

/// The corners of the triangles in `order`, as shaders/tracers/triangle.glsl reads them.
std::vector<uvec4> leaf_triangles(const Geometry& geometry, const std::vector<std::uint32_t>& order);

/// For shaders/tracers/binary_bvh.glsl. Throws Failure::usage if there are instances. `threads` is 0 for every core.
DeviceBvh build_plain_bvh(const Geometry& geometry, int threads);

}  // namespace lightkiln
