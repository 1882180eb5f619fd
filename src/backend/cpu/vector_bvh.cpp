#include "backend/cpu/vector_bvh.hpp"

#include "backend/bvh/binary_bvh.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

constexpr int vector_width = VectorBvh::width;
/// For each triangle, to part long and slanted ones.
constexpr float extra_boxes = 0.2F;
/// Of a box's coordinates. It covers the rounding of the slab test.
constexpr float box_margin = 3e-7F;

/// The binary nodes that become the children of one node.
struct Family {
  std::uint32_t parent = 0;
  std::array<std::uint32_t, vector_width> members{};
  VectorBvh::Words children{};
  int count = 0;
};

class Collapser {
 public:
  explicit Collapser(const BinaryBvh& binary) : binary_(binary) { add_family(0, 1); }

  [[nodiscard]] VectorBvh finish(const Geometry& geometry) const {
    VectorBvh bvh{std::vector<VectorBvh::Node>(families_.size()), std::vector<VectorBvh::Leaf>(leaves_.size()),
                  geometry.first_see_through, depth_};
    parallel_for(families_.size(), 512, [&](std::size_t i) { bvh.nodes[i] = make_node(families_[i]); });
    parallel_for(leaves_.size(), 512, [&](std::size_t i) {
      const BinaryNode& node = binary_.nodes[leaves_[i]];
      for (std::uint32_t k = 0; k < vector_width; ++k) {
        const std::uint32_t triangle = bvh.leaves[i].triangles[k] =
            binary_.order[node.first + (k < node.count ? k : 0)];
        for (int corner = 0; const vec3& place : geometry.corners(triangle)) {
          for (int axis = 0; axis < 3; ++axis) bvh.leaves[i].corners[axis][corner][k] = place[axis];
          ++corner;
        }
      }
    });
    return bvh;
  }

 private:
  /// Opens the largest member until there are enough.
  [[nodiscard]] Family family_of(std::uint32_t parent) const {
    const auto worth = [&](std::uint32_t member) {
      return binary_.is_leaf(member) ? -1 : half_area(binary_.nodes[member].bounds.size());
    };
    Family family{parent, {parent}, {}, 1};
    while (family.count < vector_width) {
      std::uint32_t& largest = *std::ranges::max_element(std::span(family.members).first(family.count), {}, worth);
      if (binary_.is_leaf(largest)) break;
      family.members[family.count++] = binary_.second_child(largest++);
    }
    return family;
  }

  std::uint32_t add_family(std::uint32_t parent, std::size_t depth) {
    depth_ = std::max(depth_, depth);
    const auto index = static_cast<std::uint32_t>(families_.size());
    Family family = families_.emplace_back(family_of(parent));
    for (int k = 0; k < family.count; ++k) {
      if (binary_.is_leaf(family.members[k])) {
        family.children[k] = 2 * static_cast<std::uint32_t>(leaves_.size()) + VectorBvh::is_leaf;
        leaves_.push_back(family.members[k]);
      } else {
        family.children[k] = 2 * add_family(family.members[k], depth + 1);
      }
    }
    families_[index] = family;
    return index;
  }

  struct Orders {
    VectorBvh::Words of_octant{};
    std::uint32_t count = 1;
  };

  /// Each split is passed in the order that the axis along which its halves lie farthest apart calls for.
  [[nodiscard]] Orders orders_under(const Family& family, std::uint32_t node) const {
    Orders orders;
    for (int k = 0; k < family.count; ++k) {
      if (family.members[k] != node) continue;
      orders.of_octant.fill(k);
      return orders;
    }
    const std::array halves{orders_under(family, node + 1), orders_under(family, binary_.second_child(node))};
    const vec3 step =
        binary_.nodes[binary_.second_child(node)].bounds.center() - binary_.nodes[node + 1].bounds.center();
    const vec3 size = abs(step);
    const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    for (std::uint32_t octant = 0; octant < 8; ++octant) {
      const std::size_t farther = ((octant >> axis & 1U) != 0) == (step[axis] < 0) ? 1 : 0;
      orders.of_octant[octant] = halves[farther].of_octant[octant] | halves[1 - farther].of_octant[octant]
                                                                         << 4 * halves[farther].count;
    }
    orders.count = halves[0].count + halves[1].count;
    return orders;
  }

  [[nodiscard]] VectorBvh::Node make_node(const Family& family) const {
    constexpr float infinity = std::numeric_limits<float>::infinity();
    VectorBvh::Node node{{}, family.children, orders_under(family, family.parent).of_octant};
    for (int k = 0; k < vector_width; ++k) {
      Bounds<vec3> box{vec3(infinity), vec3(-infinity)};
      if (k < family.count) {
        box = binary_.nodes[family.members[k]].bounds;
        const vec3 margin = box_margin * max(abs(box.low), abs(box.high)) + 1e-30F;
        box = {box.low - margin, box.high + margin};
      } else {
        for (std::uint32_t& order : node.orders) order |= static_cast<std::uint32_t>(k) << 4 * k;
      }
      for (int axis = 0; axis < 3; ++axis) {
        node.planes[2 * static_cast<std::size_t>(axis)][k] = box.low[axis];
        node.planes[2 * static_cast<std::size_t>(axis) + 1][k] = box.high[axis];
      }
    }
    return node;
  }

  const BinaryBvh& binary_;
  std::vector<Family> families_;
  std::vector<std::uint32_t> leaves_;  ///< Binary nodes.
  std::size_t depth_ = 0;
};

}  // namespace

VectorBvh build_vector_bvh(const Geometry& geometry) {
  const BinaryBvh binary = build_binary_bvh(split_triangles(geometry, geometry.flattened(), extra_boxes), vector_width);
  return Collapser(binary).finish(geometry);
}

}  // namespace lightkiln
