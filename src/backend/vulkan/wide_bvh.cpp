#include "backend/vulkan/wide_bvh.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

constexpr int wide_node_width = 8;
constexpr std::uint32_t max_leaf_size = 3;
constexpr std::uint32_t max_wide_depth = 48;  // The shader's stack.
/// The cost of a triangle test, where a node's is 1. Lanes seldom reach triangles together, which makes them dear.
constexpr float triangle_cost = 0.45F;

/// Boxes beyond one for each triangle.
constexpr float extra_wide_boxes = 0.3F;

/// Marks an ItemBox's item as one of Geometry::instances.
constexpr std::uint32_t item_is_instance = 0x80000000U;
/// An instance's box is that of the nodes this far down its prototype's tree, which fit a turned one far better than
/// the root does.
constexpr int outline_depth = 5;

using Bytes = std::array<std::uint8_t, wide_node_width>;

struct WideNode {
  vec3 low;
  std::array<std::uint8_t, 3> exponents;
  std::uint8_t inner_mask;
  std::uint32_t first_child;
  std::uint32_t first_triangle;
  Bytes meta;
  std::array<std::array<Bytes, 2>, 3> planes;
};
static_assert(sizeof(WideNode) == 5 * sizeof(uvec4));

struct InstanceNode {
  uvec4 links;
  uvec4 padding;
  std::array<vec4, 3> rows;
};

/// The cheapest way to cover a binary subtree with 1 to 7 wide children.
struct Plan {
  std::array<float, wide_node_width - 1> cost{};
  /// How many of 2 to 8 children go to the first subtree; 0 if fewer children are as good.
  std::array<std::uint8_t, wide_node_width - 1> to_first{};
  bool leaf = false;
  bool has_instance = false;
};

std::vector<Plan> plan_collapse(const BinaryBvh& bvh) {
  std::vector<Plan> plans(bvh.nodes.size());
  for (auto index = static_cast<std::uint32_t>(plans.size()); index-- > 0;) {
    const BinaryNode& node = bvh.nodes[index];
    Plan& plan = plans[index];
    const float area = half_area(node.bounds.size());
    const float leaf_cost = area * triangle_cost * static_cast<float>(node.count);
    if (node.count == 1) {
      plan.cost.fill(leaf_cost);
      plan.has_instance = (bvh.order[node.first] & item_is_instance) != 0;
      plan.leaf = !plan.has_instance;
      continue;
    }
    const Plan& first_plan = plans[index + 1];
    const Plan& second_plan = plans[bvh.second_child(index)];
    std::array<float, wide_node_width + 1> split_cost{};
    for (int children = 2; children <= wide_node_width; ++children) {
      float least = first_plan.cost[0] + second_plan.cost[children - 2];
      int best = 1;
      for (int first = 2; first < children; ++first) {
        const float cost = first_plan.cost[first - 1] + second_plan.cost[children - first - 1];
        best = cost < least ? first : best;
        least = std::min(least, cost);
      }
      split_cost[children] = least;
      plan.to_first[children - 2] = static_cast<std::uint8_t>(best);
    }
    const float inner_cost = area + split_cost[wide_node_width];
    plan.has_instance = first_plan.has_instance || second_plan.has_instance;
    plan.leaf = node.count <= max_leaf_size && leaf_cost <= inner_cost && !plan.has_instance;
    plan.cost[0] = plan.leaf ? leaf_cost : inner_cost;
    for (int children = 2; children < wide_node_width; ++children) {
      if (split_cost[children] > plan.cost[children - 2]) plan.to_first[children - 2] = 0;
      plan.cost[children - 1] = std::min(split_cost[children], plan.cost[children - 2]);
    }
  }
  return plans;
}

/// All the trees in one array.
struct Forest {
  std::vector<WideNode> nodes = std::vector<WideNode>(1);
  std::vector<std::uint32_t> triangles;
  std::vector<InstanceNode> instances;  ///< For each of Geometry::instances.
};

/// Turns a binary tree into wide nodes.
class WideCollapser {
 public:
  WideCollapser(const BinaryBvh& bvh, Forest& forest) : bvh_(bvh), plans_(plan_collapse(bvh)), forest_(forest) {}

  /// Writes the root to the node `index`, and adds the others. Returns the number of levels.
  std::uint32_t emit_tree(std::uint32_t index) { return emit(0, index); }

 private:
  using Slots = std::array<std::uint32_t, wide_node_width>;

  void gather(std::uint32_t node, int room, Slots& children, int& count) const {
    while (room > 1 && plans_[node].to_first[room - 2] == 0) --room;
    if (room == 1) {
      children[count++] = node;
      return;
    }
    const int to_first = plans_[node].to_first[room - 2];
    gather(node + 1, to_first, children, count);
    gather(bvh_.second_child(node), room - to_first, children, count);
  }

  /// Puts each child in the slot of the corner that it lies towards, so that a ray's octant gives a near-to-far order.
  [[nodiscard]] Slots slots_of(std::uint32_t node) const {
    Slots children{};
    int count = 0;
    gather(node, wide_node_width, children, count);
    // Greedily, best fit first. A fit is a whole number above its child and slot, so that one maximum finds all three.
    constexpr int index_bits = 6;
    constexpr float fit_steps = 1U << 20U;
    constexpr int taken = std::numeric_limits<int>::min();
    std::array<int, std::size_t{wide_node_width} * wide_node_width> fits;
    fits.fill(taken);
    const Bounds<vec3>& bounds = bvh_.nodes[node].bounds;
    const float scale = fit_steps / std::max(shader::max_component(bounds.size()), 1e-30F);
    for (int child = 0; child < count; ++child) {
      const ivec3 offset((bvh_.nodes[children[child]].bounds.center() - bounds.center()) * scale);
      for (int slot = 0; slot < wide_node_width; ++slot) {
        const ivec3 along = offset * (2 * ivec3(slot & 1, (slot >> 1) & 1, slot >> 2) - 1);
        fits[child * wide_node_width + slot] =
            (along.x + along.y + along.z) << index_bits | (child * wide_node_width + slot);
      }
    }
    Slots slots;
    slots.fill(no_index);
    for (int placed = 0; placed < count; ++placed) {
      int best = taken;
      for (const int fit : fits) best = std::max(best, fit);
      const int child = (best >> 3) & (wide_node_width - 1);
      const int slot = best & (wide_node_width - 1);
      slots[slot] = children[child];
      for (int k = 0; k < wide_node_width; ++k)
        fits[child * wide_node_width + k] = fits[k * wide_node_width + slot] = taken;
    }
    return slots;
  }

  /// Rounds outwards, in double so that the rounding itself is exact.
  void quantize(const Bounds<vec3>& bounds, const Slots& slots, WideNode& wide) const {
    wide.low = bounds.low;
    for (int axis = 0; axis < 3; ++axis) {
      const double low = bounds.low[axis];
      int exponent = 0;
      std::frexp(std::max((bounds.high[axis] - low) / 255, 1e-30), &exponent);
      wide.exponents[axis] = static_cast<std::uint8_t>(exponent + 127);
      const double per_step = std::ldexp(1.0, -exponent);
      for (int slot = 0; slot < wide_node_width; ++slot) {
        if (slots[slot] == no_index) continue;
        const Bounds<vec3>& child = bvh_.nodes[slots[slot]].bounds;
        wide.planes[axis][0][slot] = static_cast<std::uint8_t>(std::floor((child.low[axis] - low) * per_step));
        wide.planes[axis][1][slot] = static_cast<std::uint8_t>(std::ceil((child.high[axis] - low) * per_step));
      }
    }
  }

  std::uint32_t emit(std::uint32_t node, std::uint32_t index) {
    std::vector<WideNode>& nodes = forest_.nodes;
    std::vector<std::uint32_t>& order = forest_.triangles;
    const Slots slots = slots_of(node);
    WideNode wide{};
    quantize(bvh_.nodes[node].bounds, slots, wide);
    wide.first_child = static_cast<std::uint32_t>(nodes.size());
    wide.first_triangle = static_cast<std::uint32_t>(order.size());
    for (unsigned slot = 0; slot < wide_node_width; ++slot) {
      if (slots[slot] == no_index) continue;
      const BinaryNode& child = bvh_.nodes[slots[slot]];
      if (plans_[slots[slot]].leaf) {
        wide.meta[slot] =
            static_cast<std::uint8_t>((((1U << child.count) - 1) << 5U) | (order.size() - wide.first_triangle));
        order.insert(order.end(), bvh_.order.begin() + child.first, bvh_.order.begin() + child.first + child.count);
      } else {
        wide.meta[slot] = static_cast<std::uint8_t>(0b00111000U | slot);
        wide.inner_mask |= 1U << slot;
        nodes.emplace_back();
      }
    }
    nodes[index] = wide;
    std::uint32_t below = 0;
    for (unsigned slot = 0, next = wide.first_child; slot < wide_node_width; ++slot) {
      if (((wide.inner_mask >> slot) & 1U) == 0) continue;
      if (const BinaryNode& child = bvh_.nodes[slots[slot]]; child.count == 1) {
        nodes[next++] = std::bit_cast<WideNode>(forest_.instances[bvh_.order[child.first] & ~item_is_instance]);
      } else {
        below = std::max(below, emit(slots[slot], next++));
      }
    }
    return below + 1;
  }

  const BinaryBvh& bvh_;
  std::vector<Plan> plans_;
  Forest& forest_;
};

using Outline = std::vector<Bounds<dvec3>>;

void add_outline(const BinaryBvh& bvh, std::uint32_t node, int depth, Outline& outline) {
  if (depth == outline_depth || bvh.nodes[node].count == 1) {
    outline.push_back({bvh.nodes[node].bounds.low, bvh.nodes[node].bounds.high});
    return;
  }
  add_outline(bvh, node + 1, depth + 1, outline);
  add_outline(bvh, bvh.second_child(node), depth + 1, outline);
}

ItemBox instance_box(const shader::InstanceData& instance, std::uint32_t index, const Outline& outline) {
  const dmat4 matrix = to_world(instance);
  Bounds<dvec3> bounds;
  for (const Bounds<dvec3>& part : outline) bounds.grow(transform_box(matrix, part));
  return {bounds.low - double{instance.slack}, index | item_is_instance, bounds.high + double{instance.slack}};
}

InstanceNode instance_node(const shader::InstanceData& instance, std::uint32_t index, std::uint32_t root) {
  const glm::dmat3 rows = transpose(inverse(glm::dmat3(to_world(instance))));
  InstanceNode node{{root, index, 0, 0}};
  for (int k = 0; k < 3; ++k) node.rows[k] = vec4(rows[k], instance.to_world[k].w);
  return node;
}

Forest build_forest(const Geometry& geometry) {
  Forest forest;
  std::vector<std::uint32_t> roots;
  std::vector<Outline> outlines;
  std::uint32_t prototype_levels = 0;
  for (const Shape& prototype : geometry.prototypes) {
    const BinaryBvh binary = build_binary_bvh(split_triangles(geometry, prototype, extra_wide_boxes));
    add_outline(binary, 0, 0, outlines.emplace_back());
    roots.push_back(static_cast<std::uint32_t>(forest.nodes.size()));
    forest.nodes.emplace_back();
    prototype_levels = std::max(prototype_levels, WideCollapser(binary, forest).emit_tree(roots.back()));
  }

  std::vector<ItemBox> boxes = split_triangles(geometry, geometry.flattened(), extra_wide_boxes);
  for (std::uint32_t i = 0; i < geometry.instances.size(); ++i) {
    const shader::InstanceData& instance = geometry.instances[i];
    boxes.push_back(instance_box(instance, i, outlines[instance.prototype]));
    forest.instances.push_back(instance_node(instance, i, roots[instance.prototype]));
  }
  const BinaryBvh binary = build_binary_bvh(std::move(boxes));
  if (WideCollapser(binary, forest).emit_tree(0) + prototype_levels > max_wide_depth)
    throw Error(Failure::device, "the scene's BVH is too deep for the compute tracer; use --backend cpu");
  return forest;
}

}  // namespace

DeviceBvh build_wide_bvh(const Geometry& geometry, int threads) {
  DeviceBvh result;
  with_threads(threads, [&] {
    const Forest forest = build_forest(geometry);
    result = {std::vector<uvec4>(5 * forest.nodes.size()), leaf_triangles(geometry, forest.triangles)};
    std::memcpy(static_cast<void*>(result.nodes.data()), forest.nodes.data(), std::span(forest.nodes).size_bytes());
  });
  return result;
}

}  // namespace lightkiln
