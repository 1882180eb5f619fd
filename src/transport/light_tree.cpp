#include "transport/light_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using shader::LightNode;

constexpr int bins = 12;
/// Below this depth nodes are halved by count, which bounds the depth however unevenly the lights lie.
constexpr int max_fitted_depth = 40;

float angle_of(float cosine) { return std::acos(std::clamp(cosine, -1.F, 1.F)); }

/// The lights on one side of a split, as far as its cost needs them.
struct Cluster {
  Bounds<vec3> bounds;
  vec3 axes{0};
  float intensity = 0;

  void add(const LightNode& leaf) {
    bounds.grow(leaf.center - leaf.radius * 0.5F);
    bounds.grow(leaf.center + leaf.radius * 0.5F);
    axes += leaf.axis * leaf.intensity;
    intensity += leaf.intensity;
  }
  void add(const Cluster& other) {
    bounds.grow(other.bounds);
    axes += other.axes;
    intensity += other.intensity;
  }
  /// Bright, wide clusters that face many ways are the ones whose bound is a poor guess.
  [[nodiscard]] float cost() const {
    return intensity > 0 ? dot(bounds.size(), bounds.size()) * (3 * intensity - 2 * length(axes)) : 0;
  }
};

/// Reorders `leaves` and returns how many go to the first child.
std::size_t split(std::span<LightNode> leaves, int depth) {
  Bounds<vec3> centers;
  for (const LightNode& leaf : leaves) centers.grow(leaf.center);
  const auto bin_of = [&](const LightNode& leaf, int axis) {
    return std::min(static_cast<int>((leaf.center[axis] - centers.low[axis]) / centers.size()[axis] * bins), bins - 1);
  };
  float best_cost = std::numeric_limits<float>::infinity();
  ivec2 best(-1);
  for (int axis = 0; axis < 3 && depth < max_fitted_depth && leaves.size() > 2; ++axis) {
    if (centers.size()[axis] <= 0) continue;
    std::array<Cluster, bins> from;
    for (const LightNode& leaf : leaves) from[bin_of(leaf, axis)].add(leaf);
    const std::array<Cluster, bins> own = from;
    for (int bin = bins - 2; bin >= 0; --bin) from[bin].add(from[bin + 1]);
    Cluster below;
    for (int bin = 1; bin < bins; ++bin) {
      below.add(own[bin - 1]);
      if (const float cost = below.cost() + from[bin].cost(); cost < best_cost) {
        best_cost = cost;
        best = {axis, bin};
      }
    }
  }
  if (best.x < 0) return leaves.size() / 2;
  const auto is_below = [&](const LightNode& leaf) { return bin_of(leaf, best.x) < best.y; };
  return std::partition(leaves.begin(), leaves.end(), is_below) - leaves.begin();
}

/// A node whose sphere and cone hold those of all `leaves`.
LightNode enclose(std::span<const LightNode> leaves) {
  Cluster all;
  for (const LightNode& leaf : leaves) all.add(leaf);
  LightNode node{};
  node.center = all.bounds.center();
  node.axis = length(all.axes) > 1e-3F * all.intensity ? normalize(all.axes / all.intensity) : vec3(0, 1, 0);
  node.intensity = all.intensity;
  node.cos_reach = 1;
  node.light = shader::none;
  float spread = 0;
  for (const LightNode& leaf : leaves) {
    node.radius = std::max(node.radius, distance(leaf.center, node.center) + leaf.radius);
    if (spread < shader::pi) spread = std::max(spread, angle_of(dot(leaf.axis, node.axis)) + angle_of(leaf.cos_spread));
    node.cos_reach = std::min(node.cos_reach, leaf.cos_reach);
    node.range = std::max(node.range, leaf.range);
  }
  node.cos_spread = std::cos(std::min(spread + 1e-3F, shader::pi));
  return node;
}

/// Fills node `index`; its descendants, two for each leaf but one, start at `first_free`.
void build(std::span<LightNode> leaves, std::uint32_t index, std::uint32_t parent, std::uint32_t first_free, int depth,
           std::vector<LightNode>& nodes) {
  LightNode& node = nodes[index];
  node = leaves.size() == 1 ? leaves[0] : enclose(leaves);
  node.parent = parent;
  node.first_child = leaves.size() == 1 ? shader::none : first_free;
  if (leaves.size() == 1) return;
  const auto count = static_cast<std::uint32_t>(split(leaves, depth));
  const auto first = [&] { build(leaves.first(count), first_free, index, first_free + 2, depth + 1, nodes); };
  const auto second = [&] {
    build(leaves.subspan(count), first_free + 1, index, first_free + 2 * count, depth + 1, nodes);
  };
  if (leaves.size() > 4096) return parallel_invoke(first, second);
  first();
  second();
}

}  // namespace

std::vector<LightNode> build_light_tree(std::vector<LightNode> leaves) {
  std::vector<LightNode> nodes(2 * leaves.size());
  build(leaves, 1, shader::none, 2, 0, nodes);
  return nodes;
}

}  // namespace lightkiln
