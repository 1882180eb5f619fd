#include "backend/vulkan/binary_bvh.hpp"

#include <array>

#include "backend/embree.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// Lives in Embree's arena.
struct BuildNode {
  std::array<const BuildNode*, 2> children{};
  const std::uint32_t* boxes = nullptr;
  std::uint32_t count = 0;
};

BuildNode* new_node(RTCThreadLocalAllocator arena) {
  return new (rtcThreadLocalAlloc(arena, sizeof(BuildNode), alignof(BuildNode))) BuildNode;
}

void* new_leaf(RTCThreadLocalAllocator arena, const RTCBuildPrimitive* primitives, std::size_t count, void* /*user*/) {
  auto* boxes = static_cast<std::uint32_t*>(rtcThreadLocalAlloc(arena, count * sizeof(std::uint32_t), 4));
  for (std::size_t i = 0; i < count; ++i) boxes[i] = primitives[i].primID;
  std::sort(boxes, boxes + count);
  BuildNode* leaf = new_node(arena);
  leaf->boxes = boxes;
  leaf->count = static_cast<std::uint32_t>(count);
  return leaf;
}

void flatten(const BuildNode& source, std::span<const TriangleBox> boxes, BinaryBvh& bvh) {
  const std::size_t index = bvh.nodes.size();
  bvh.nodes.emplace_back();
  BinaryNode node;
  node.first = static_cast<std::uint32_t>(bvh.order.size());
  if (source.children[0] != nullptr) {
    flatten(*source.children[0], boxes, bvh);
    node.second_child = static_cast<std::uint32_t>(bvh.nodes.size());
    flatten(*source.children[1], boxes, bvh);
    node.bounds = bvh.nodes[index + 1].bounds;
    node.bounds.grow(bvh.nodes[node.second_child].bounds);
  }
  for (const std::uint32_t box : std::span(source.boxes, source.count)) {
    bvh.order.push_back(boxes[box].triangle);
    node.bounds.grow(boxes[box].bounds);
  }
  node.count = static_cast<std::uint32_t>(bvh.order.size()) - node.first;
  bvh.nodes[index] = node;
}

uvec4 with_word(const vec3& corner, std::uint32_t word) { return {glm::floatBitsToUint(corner), word}; }

}  // namespace

BinaryBvh build_binary_bvh(std::span<const TriangleBox> boxes, unsigned max_leaf_size, int threads) {
  std::vector<RTCBuildPrimitive> primitives(boxes.size());
  parallel_for(primitives.size(), 4096, [&](std::size_t i) {
    const auto [low, high] = boxes[i].bounds;
    primitives[i] = {low.x, low.y, low.z, 0, high.x, high.y, high.z, static_cast<unsigned>(i)};
  });

  const embree::Owned<RTCDevice> device = embree::open(threads);
  const embree::Owned<RTCBVH> arena(rtcNewBVH(device.get()));
  RTCBuildArguments arguments = rtcDefaultBuildArguments();
  arguments.maxDepth = 60;
  arguments.maxLeafSize = max_leaf_size;
  arguments.bvh = arena.get();
  arguments.primitives = primitives.data();
  arguments.primitiveCount = arguments.primitiveArrayCapacity = primitives.size();
  arguments.createNode = [](RTCThreadLocalAllocator allocator, unsigned, void*) -> void* {
    return new_node(allocator);
  };
  arguments.setNodeChildren = [](void* node, void** children, unsigned, void*) {
    static_cast<BuildNode*>(node)->children = {static_cast<BuildNode*>(children[0]),
                                               static_cast<BuildNode*>(children[1])};
  };
  arguments.setNodeBounds = [](void*, const RTCBounds**, unsigned, void*) {};
  arguments.createLeaf = new_leaf;
  const auto* root = static_cast<const BuildNode*>(rtcBuildBVH(&arguments));
  embree::check(device.get());

  BinaryBvh bvh;
  bvh.nodes.reserve(2 * primitives.size());
  bvh.order.reserve(primitives.size());
  flatten(*root, boxes, bvh);
  return bvh;
}

std::vector<uvec4> leaf_triangles(const Geometry& geometry, const std::vector<std::uint32_t>& order) {
  std::vector<uvec4> corners(3 * order.size());
  parallel_for(order.size(), 4096, [&](std::size_t i) {
    for (int k = 0; k < 3; ++k)
      corners[3 * i + k] = with_word(geometry.positions[geometry.triangles[order[i]].vertices[k]], order[i]);
  });
  return corners;
}

DeviceBvh build_plain_bvh(const Geometry& geometry, int threads) {
  const BinaryBvh bvh = build_binary_bvh(split_triangles(geometry, 0), 4, threads);
  DeviceBvh result{{}, leaf_triangles(geometry, bvh.order)};
  // A root that is a leaf becomes both children of the first node.
  const auto children_of = [&](std::uint32_t node) {
    return bvh.nodes[node].second_child == no_index ? std::array{node, node}
                                                    : std::array{node + 1, bvh.nodes[node].second_child};
  };
  std::vector<std::uint32_t> inner{0};
  for (std::size_t next = 0; next < inner.size(); ++next) {
    for (const std::uint32_t child : children_of(inner[next])) {
      const BinaryNode& node = bvh.nodes[child];
      const bool leaf = node.second_child == no_index;
      result.nodes.push_back(with_word(node.bounds.low, leaf ? node.first : static_cast<std::uint32_t>(inner.size())));
      result.nodes.push_back(with_word(node.bounds.high, leaf ? node.count : 0));
      if (!leaf) inner.push_back(child);
    }
  }
  return result;
}

}  // namespace lightkiln
