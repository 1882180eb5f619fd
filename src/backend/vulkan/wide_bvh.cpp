#include "backend/vulkan/wide_bvh.hpp"

#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

constexpr int width = 8;
constexpr std::uint32_t max_leaf_size = 3;
constexpr std::uint32_t max_depth = 48;  // The shader's stack.
/// The cost of a triangle test, where a node's is 1. Lanes seldom reach triangles together, which makes them dear.
constexpr float triangle_cost = 0.45F;

/// Boxes beyond one for each triangle.
constexpr float extra_boxes = 0.3F;

using Bytes = std::array<std::uint8_t, width>;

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

/// The cheapest way to cover a binary subtree with 1 to 7 wide children.
struct Plan {
  std::array<float, width - 1> cost{};
  /// How many of 2 to 8 children go to the first subtree; 0 if fewer children are as good.
  std::array<std::uint8_t, width - 1> to_first{};
  bool leaf = false;
};

float half_area(const Bounds<vec3>& bounds) {
  const vec3 size = bounds.size();
  return size.x * size.y + size.y * size.z + size.z * size.x;
}

std::vector<Plan> plan_collapse(const BinaryBvh& bvh) {
  std::vector<Plan> plans(bvh.nodes.size());
  for (std::size_t index = plans.size(); index-- > 0;) {
    const BinaryNode& node = bvh.nodes[index];
    Plan& plan = plans[index];
    const float leaf_cost = half_area(node.bounds) * triangle_cost * static_cast<float>(node.count);
    if (node.second_child == no_index) {
      plan.cost.fill(leaf_cost);
      plan.leaf = true;
      continue;
    }
    std::array<float, width + 1> split_cost{};
    for (int children = 2; children <= width; ++children) {
      for (int first = 1; first < children; ++first) {
        const float cost = plans[index + 1].cost[first - 1] + plans[node.second_child].cost[children - first - 1];
        if (first > 1 && cost >= split_cost[children]) continue;
        split_cost[children] = cost;
        plan.to_first[children - 2] = static_cast<std::uint8_t>(first);
      }
    }
    const float inner_cost = half_area(node.bounds) + split_cost[width];
    plan.leaf = node.count <= max_leaf_size && leaf_cost <= inner_cost;
    plan.cost[0] = plan.leaf ? leaf_cost : inner_cost;
    for (int children = 2; children < width; ++children) {
      if (split_cost[children] > plan.cost[children - 2]) plan.to_first[children - 2] = 0;
      plan.cost[children - 1] = std::min(split_cost[children], plan.cost[children - 2]);
    }
  }
  return plans;
}

class Collapser {
 public:
  explicit Collapser(const BinaryBvh& bvh) : bvh_(bvh), plans_(plan_collapse(bvh)), nodes_(1) { emit(0, 0, 1); }

  [[nodiscard]] const std::vector<WideNode>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<std::uint32_t>& order() const { return order_; }

 private:
  using Slots = std::array<std::uint32_t, width>;

  void gather(std::uint32_t node, int room, Slots& children, int& count) const {
    while (room > 1 && plans_[node].to_first[room - 2] == 0) --room;
    if (room == 1) {
      children[count++] = node;
      return;
    }
    const int to_first = plans_[node].to_first[room - 2];
    gather(node + 1, to_first, children, count);
    gather(bvh_.nodes[node].second_child, room - to_first, children, count);
  }

  /// Puts each child in the slot of the corner that it lies towards, so that a ray's octant gives a near-to-far order.
  [[nodiscard]] Slots slots_of(std::uint32_t node) const {
    Slots children{};
    int count = 0;
    gather(node, width, children, count);
    std::array<std::array<float, width>, width> fit{};
    for (int child = 0; child < count; ++child) {
      const vec3 offset = bvh_.nodes[children[child]].bounds.center() - bvh_.nodes[node].bounds.center();
      for (int slot = 0; slot < width; ++slot) {
        fit[child][slot] = dot(offset, vec3(slot & 1, (slot >> 1) & 1, slot >> 2) - 0.5F);
      }
    }
    Slots slots;
    slots.fill(no_index);
    for (int placed = 0; placed < count; ++placed) {
      ivec2 best(-1);
      for (int child = 0; child < count; ++child) {
        for (int slot = 0; slot < width && children[child] != no_index; ++slot) {
          if (slots[slot] == no_index && (best.x < 0 || fit[child][slot] > fit[best.x][best.y])) best = {child, slot};
        }
      }
      slots[best.y] = std::exchange(children[best.x], no_index);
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
      for (int slot = 0; slot < width; ++slot) {
        if (slots[slot] == no_index) continue;
        const Bounds<vec3>& child = bvh_.nodes[slots[slot]].bounds;
        wide.planes[axis][0][slot] = static_cast<std::uint8_t>(std::floor((child.low[axis] - low) * per_step));
        wide.planes[axis][1][slot] = static_cast<std::uint8_t>(std::ceil((child.high[axis] - low) * per_step));
      }
    }
  }

  void emit(std::uint32_t node, std::uint32_t index, std::uint32_t depth) {
    if (depth > max_depth) {
      throw Error(Failure::device, "the scene's BVH is too deep for the compute tracer; use --backend cpu");
    }
    const Slots slots = slots_of(node);
    WideNode wide{};
    quantize(bvh_.nodes[node].bounds, slots, wide);
    wide.first_child = static_cast<std::uint32_t>(nodes_.size());
    wide.first_triangle = static_cast<std::uint32_t>(order_.size());
    for (unsigned slot = 0; slot < width; ++slot) {
      if (slots[slot] == no_index) continue;
      const BinaryNode& child = bvh_.nodes[slots[slot]];
      if (plans_[slots[slot]].leaf) {
        wide.meta[slot] =
            static_cast<std::uint8_t>((((1U << child.count) - 1) << 5U) | (order_.size() - wide.first_triangle));
        order_.insert(order_.end(), bvh_.order.begin() + child.first, bvh_.order.begin() + child.first + child.count);
      } else {
        wide.meta[slot] = static_cast<std::uint8_t>(0b00111000U | slot);
        wide.inner_mask |= 1U << slot;
        nodes_.emplace_back();
      }
    }
    nodes_[index] = wide;
    for (unsigned slot = 0, next = wide.first_child; slot < width; ++slot) {
      if (((wide.inner_mask >> slot) & 1U) != 0) emit(slots[slot], next++, depth + 1);
    }
  }

  const BinaryBvh& bvh_;
  std::vector<Plan> plans_;
  std::vector<WideNode> nodes_;
  std::vector<std::uint32_t> order_;
};

}  // namespace

DeviceBvh build_wide_bvh(const Geometry& geometry, int threads) {
  const BinaryBvh binary = build_binary_bvh(split_triangles(geometry, extra_boxes), 1, threads);
  const Collapser wide(binary);
  DeviceBvh result{std::vector<uvec4>(5 * wide.nodes().size()), leaf_triangles(geometry, wide.order())};
  std::memcpy(static_cast<void*>(result.nodes.data()), wide.nodes().data(), wide.nodes().size() * sizeof(WideNode));
  return result;
}

}  // namespace lightkiln
