#pragma once

#include <cstdint>
#include <vector>

#include "backend/vulkan/split_triangles.hpp"

namespace lightkiln {

struct BinaryNode {
  Bounds<vec3> bounds;
  std::uint32_t second_child = no_index;  ///< The first follows its parent. `no_index` in a leaf.
  std::uint32_t first = 0;                ///< In BinaryBvh::order.
  std::uint32_t count = 0;
};

/// Nodes in depth-first order, so the triangles under each are one run.
struct BinaryBvh {
  std::vector<BinaryNode> nodes;
  std::vector<std::uint32_t> order;
};

/// Builds by the surface area heuristic, with Embree. There is at least one box.
BinaryBvh build_binary_bvh(std::span<const TriangleBox> boxes, unsigned max_leaf_size, int threads);

/// The buffers bvh_nodes and bvh_triangles.
struct DeviceBvh {
  std::vector<uvec4> nodes;
  std::vector<uvec4> triangles;
};

/// The corners of the triangles in `order`, as shaders/tracers/triangle.glsl reads them.
std::vector<uvec4> leaf_triangles(const Geometry& geometry, const std::vector<std::uint32_t>& order);

/// For shaders/tracers/binary_bvh.glsl.
DeviceBvh build_plain_bvh(const Geometry& geometry, int threads);

}  // namespace lightkiln
