#include "backend/bvh/binary_bvh.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstring>

#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

/// More bins than this, or than one for every so many boxes beyond the least, give no better tree.
constexpr int max_bins = 32;
constexpr int min_bins = 4;
constexpr std::size_t boxes_per_bin = 20;
/// The stack of shaders/tracers/binary_bvh.glsl has room for this.
constexpr int max_depth = 60;
/// Smaller subtrees are not worth a task.
constexpr std::size_t min_parallel_boxes = 4096;
constexpr std::uint32_t max_plain_leaf_size = 4;

/// x, y and z in one register; the fourth lane means nothing.
using Float4 [[gnu::vector_size(16)]] = float;
using Int4 [[gnu::vector_size(16)]] = int;

struct LaneBox {
  Float4 low;
  Float4 high;

  static LaneBox empty() {
    constexpr float far = std::numeric_limits<float>::max();
    return {Float4{} + far, Float4{} - far};
  }
  static LaneBox of(const ItemBox& box) {
    // As a float the item is denormal, which makes arithmetic slow. Clearing one lane in memory would stall the load.
    constexpr Int4 corner{-1, -1, -1, 0};
    Int4 low;
    Float4 high;
    std::memcpy(&low, &box, sizeof(low));
    std::memcpy(&high, reinterpret_cast<const std::byte*>(&box) + offsetof(ItemBox, high), sizeof(high));
    return {std::bit_cast<Float4>(low & corner), high};
  }
  void grow(const LaneBox& other) {
    low = low < other.low ? low : other.low;
    high = high > other.high ? high : other.high;
  }
  [[nodiscard]] Float4 doubled_center() const { return low + high; }
  [[nodiscard]] Bounds<vec3> bounds() const { return {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}}; }
};

/// Even steps along each axis, across the centres of some boxes.
struct Binning {
  int count;
  Float4 start;
  Float4 scale;

  explicit Binning(std::span<const ItemBox> boxes)
      : count(static_cast<int>(std::min<std::size_t>(min_bins + boxes.size() / boxes_per_bin, max_bins))) {
    LaneBox centers = LaneBox::empty();
    for (const ItemBox& box : boxes) {
      const Float4 center = LaneBox::of(box).doubled_center();
      centers.grow({center, center});
    }
    const Float4 size = centers.high - centers.low;
    start = centers.low;
    // A hair short, so that the last centre is still in the last bin.
    scale = size > 1e-30F ? 0.99F * static_cast<float>(count) / size : Float4{};
  }

  [[nodiscard]] Int4 bins_of(const LaneBox& box) const {
    const Float4 place = (box.doubled_center() - start) * scale;
    // Written so that a box that is not finite lands in a bin too.
    return __builtin_convertvector(place < static_cast<float>(count) ? place : Float4{}, Int4);
  }
};

struct Split {
  int axis = -1;  ///< Negative if the centres are all in one place.
  int first_far_bin = 0;
};

Split cheapest_split(std::span<const ItemBox> boxes, const Binning& binning) {
  // Only the bins in use are cleared: most nodes have the fewest.
  std::array<std::array<LaneBox, 3>, max_bins> bounds;
  std::array<std::array<int, 3>, max_bins> counts;
  for (int bin = 0; bin < binning.count; ++bin) {
    bounds[bin].fill(LaneBox::empty());
    counts[bin].fill(0);
  }
  for (const ItemBox& item : boxes) {
    const LaneBox box = LaneBox::of(item);
    const Int4 bins = binning.bins_of(box);
    for (int axis = 0; axis < 3; ++axis) {
      bounds[bins[axis]][axis].grow(box);
      ++counts[bins[axis]][axis];
    }
  }

  Split best;
  float least = std::numeric_limits<float>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    // The first and last centres are in the first and last bins, so neither side is ever empty.
    if (counts[0][axis] == 0 || counts[binning.count - 1][axis] == 0) continue;
    LaneBox side = LaneBox::empty();
    int count = 0;
    const auto cost_with = [&](int bin) {
      side.grow(bounds[bin][axis]);
      count += counts[bin][axis];
      return half_area(side.high - side.low) * static_cast<float>(count);
    };
    std::array<float, max_bins> far_costs;
    for (int bin = binning.count - 1; bin > 0; --bin) far_costs[bin] = cost_with(bin);
    side = LaneBox::empty();
    count = 0;
    for (int bin = 1; bin < binning.count; ++bin) {
      const float cost = cost_with(bin - 1) + far_costs[bin];
      best = cost < least ? Split{axis, bin} : best;
      least = std::min(least, cost);
    }
  }
  return best;
}

/// Copies `boxes` to `parted` with the first child's before the second's, and returns how many those are.
std::size_t part(std::span<const ItemBox> boxes, std::span<ItemBox> parted, int depth) {
  const bool must_halve = depth + static_cast<int>(std::bit_width(boxes.size())) >= max_depth;
  if (boxes.size() > 2 && !must_halve) {
    const Binning binning(boxes);
    if (const Split split = cheapest_split(boxes, binning); split.axis >= 0) {
      std::size_t near = 0;
      std::size_t far = boxes.size() - 1;
      // Each is written to both ends, which is quicker than a branch that cannot be predicted.
      for (const ItemBox& box : boxes) {
        const std::size_t is_near = binning.bins_of(LaneBox::of(box))[split.axis] < split.first_far_bin ? 1 : 0;
        parted[near] = box;
        parted[far] = box;
        near += is_near;
        far -= 1 - is_near;
      }
      return near;
    }
  }
  std::ranges::copy(boxes, parted.begin());
  return boxes.size() / 2;
}

/// A subtree of n boxes has 2 n - 1 nodes, so each has its place before any is built. `spare` is as long as `boxes`.
LaneBox build(std::span<ItemBox> boxes, std::span<ItemBox> spare, std::size_t node, std::size_t first, int depth,
              BinaryBvh& bvh) {
  LaneBox bounds = LaneBox::of(boxes[0]);
  if (boxes.size() <= bvh.leaf_size) {
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      bvh.order[first + i] = boxes[i].item;
      bounds.grow(LaneBox::of(boxes[i]));
    }
  } else {
    const std::size_t near = part(boxes, spare, depth);
    LaneBox far_bounds{};
    const auto build_near = [&] {
      bounds = build(spare.first(near), boxes.first(near), node + 1, first, depth + 1, bvh);
    };
    const auto build_far = [&] {
      far_bounds = build(spare.subspan(near), boxes.subspan(near), node + 2 * near, first + near, depth + 1, bvh);
    };
    if (boxes.size() >= min_parallel_boxes) {
      parallel_invoke(build_near, build_far);
    } else {
      build_near();
      build_far();
    }
    bounds.grow(far_bounds);
  }
  bvh.nodes[node] = {bounds.bounds(), static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(boxes.size())};
  return bounds;
}

uvec4 with_word(const vec3& corner, std::uint32_t word) { return {glm::floatBitsToUint(corner), word}; }

/// Whether testing all its triangles is no dearer than one more step and testing those of the children that are met.
bool is_plain_leaf(const BinaryBvh& bvh, std::uint32_t index) {
  const BinaryNode& node = bvh.nodes[index];
  const auto cost = [](const BinaryNode& leaf) {
    return half_area(leaf.bounds.size()) * static_cast<float>(leaf.count);
  };
  return node.count == 1 || (node.count <= max_plain_leaf_size &&
                             cost(node) <= half_area(node.bounds.size()) + cost(bvh.nodes[index + 1]) +
                                               cost(bvh.nodes[bvh.second_child(index)]));
}

DeviceBvh plain_bvh(const Geometry& geometry) {
  const BinaryBvh bvh = build_binary_bvh(split_triangles(geometry, geometry.flattened(), 0));
  DeviceBvh result{{}, leaf_triangles(geometry, bvh.order)};
  // A root that is a leaf becomes both children of the first node.
  const auto children_of = [&](std::uint32_t node) {
    return is_plain_leaf(bvh, node) ? std::array{node, node} : std::array{node + 1, bvh.second_child(node)};
  };
  std::vector<std::uint32_t> inner{0};
  for (std::size_t next = 0; next < inner.size(); ++next) {
    for (const std::uint32_t child : children_of(inner[next])) {
      const BinaryNode& node = bvh.nodes[child];
      const bool leaf = is_plain_leaf(bvh, child);
      result.nodes.push_back(with_word(node.bounds.low, leaf ? node.first : static_cast<std::uint32_t>(inner.size())));
      result.nodes.push_back(with_word(node.bounds.high, leaf ? node.count : 0));
      if (!leaf) inner.push_back(child);
    }
  }
  return result;
}

}  // namespace

BinaryBvh build_binary_bvh(std::vector<ItemBox> boxes, std::uint32_t leaf_size) {
  BinaryBvh bvh{std::vector<BinaryNode>(2 * boxes.size() - 1), std::vector<std::uint32_t>(boxes.size()), leaf_size};
  std::vector<ItemBox> spare(boxes.size());
  build(boxes, spare, 0, 0, 0, bvh);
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
  if (!geometry.instances.empty())
    throw Error(Failure::usage, "the binary BVH is a baseline for benchmarks, and traces no instances");
  DeviceBvh bvh;
  with_threads(threads, [&] { bvh = plain_bvh(geometry); });
  return bvh;
}

}  // namespace lightkiln
