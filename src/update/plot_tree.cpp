#include "update/plot_tree.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// So few plots are parted by their normals first, if any coordinate of those differs by this much.
constexpr std::size_t most_parted_by_normal = 256;
constexpr float least_parting_turn = 0.8F;
/// Fewer plots say too little about their noise: most have met no photon at all.
constexpr std::size_t least_for_noise = 32;
/// A drift stands out of noise that is this share of it.
constexpr double clear_share = 0.25;

void arrange_plots(const PlotShapes& shapes, std::span<std::uint32_t> plots) {
  if (plots.size() <= 2) return;
  Bounds<vec3> places;
  Bounds<vec3> normals;
  for (std::size_t i = 0; i < plots.size(); i += plots.size() / 64 + 1) {
    places.grow(shapes[plots[i]].bounds.center());
    normals.grow(shapes[plots[i]].normal);
  }
  const bool by_normal =
      shader::max_component(normals.size()) > least_parting_turn && plots.size() <= most_parted_by_normal;
  const int axis = longest_axis(by_normal ? normals.size() : places.size());
  const std::size_t half = plots.size() / 2;
  std::ranges::nth_element(plots, plots.begin() + static_cast<std::ptrdiff_t>(half), {}, [&](std::uint32_t plot) {
    return by_normal ? shapes[plot].normal[axis] : shapes[plot].bounds.low[axis] + shapes[plot].bounds.high[axis];
  });
  const auto first = [&] { arrange_plots(shapes, plots.first(half)); };
  const auto second = [&] { arrange_plots(shapes, plots.subspan(half)); };
  if (plots.size() > 4096) return parallel_invoke(first, second);
  first();
  second();
}

bool stands_out(const NoisyDrift& drift) { return clear_share * size_of(drift.mean) > std::sqrt(drift.variance); }

/// Over some plots, each weighted by its texels.
struct Pool {
  glm::dvec4 drift{0};
  double size = 0;  ///< Of each one's drift.
  double variance = 0;
  double weight = 0;
};

class Pooler {
 public:
  Pooler(const PlotShapes& shapes, std::span<const NoisyDrift> measured, float noise)
      : shapes_(shapes), measured_(measured), noise_(noise), pooled_(measured.size(), Drift(0)) {}

  /// `around` tells the noise of so few, and `best` is the mean of the smallest set that holds them and is clear.
  void descend(std::span<const std::uint32_t> plots, Pool around, Drift best) {
    const Pool own = sum(plots);
    if (plots.size() >= least_for_noise || around.weight == 0) around = own;
    const double error = std::sqrt(around.variance / around.weight / own.weight);
    if (error <= std::max<double>(noise_, clear_share * around.size / around.weight)) best = own.drift / own.weight;
    if (plots.size() > 1) {
      descend(plots.first(plots.size() / 2), around, best);
      return descend(plots.subspan(plots.size() / 2), around, best);
    }
    pooled_[plots[0]] = stands_out(measured_[plots[0]]) ? measured_[plots[0]].mean : best;
  }

  std::vector<Drift> finish() { return std::move(pooled_); }

 private:
  [[nodiscard]] Pool sum(std::span<const std::uint32_t> plots) const {
    Pool pool;
    for (const std::uint32_t plot : plots) {
      const double weight = shapes_[plot].texels;
      pool.drift += glm::dvec4(measured_[plot].mean) * weight;
      pool.size += size_of(measured_[plot].mean) * weight;
      pool.variance += measured_[plot].variance * weight * weight;
      pool.weight += weight;
    }
    return pool;
  }

  const PlotShapes& shapes_;
  std::span<const NoisyDrift> measured_;
  float noise_;
  std::vector<Drift> pooled_;
};

/// The marked plots, in a tree of boxes. Node n has the children 2n and 2n + 1.
class MarkedPlots {
 public:
  MarkedPlots(const PlotShapes& shapes, std::vector<std::uint32_t> plots)
      : shapes_(shapes), plots_(std::move(plots)), boxes_(4 * plots_.size() + 2) {
    if (!plots_.empty()) bound(1, plots_);
  }

  template <class Test>
  [[nodiscard]] bool any_in(const Bounds<vec3>& box, const Test& test) const {
    return search(1, plots_, box, test);
  }

 private:
  const Bounds<vec3>& bound(std::size_t node, std::span<const std::uint32_t> plots) {
    if (plots.size() == 1) {
      // Its points stop short of its edges.
      const PlotShape& shape = shapes_[plots[0]];
      return boxes_[node] = {shape.bounds.low - shape.texel_size(), shape.bounds.high + shape.texel_size()};
    }
    boxes_[node] = bound(2 * node, plots.first(plots.size() / 2));
    boxes_[node].grow(bound(2 * node + 1, plots.subspan(plots.size() / 2)));
    return boxes_[node];
  }

  template <class Test>
  bool search(std::size_t node, std::span<const std::uint32_t> plots, const Bounds<vec3>& box, const Test& test) const {
    if (!boxes_[node].overlaps(box)) return false;
    if (plots.size() == 1) return test(plots[0]);
    return search(2 * node, plots.first(plots.size() / 2), box, test) ||
           search(2 * node + 1, plots.subspan(plots.size() / 2), box, test);
  }

  const PlotShapes& shapes_;
  std::vector<std::uint32_t> plots_;
  std::vector<Bounds<vec3>> boxes_;
};

/// Whether one smooth surface could run from the one into the other.
bool may_join(const PlotShape& a, const PlotShape& b) {
  // The mean normal of a plot that curves through 46 degrees is this long. Two flatter ones, on a seam that bends by
  // 14, face less than 60 apart.
  constexpr float curved = 0.973F;
  if (std::min(length(a.normal), length(b.normal)) < curved) return true;
  const vec3 step = b.bounds.center() - a.bounds.center();
  const float slack = 0.5F * length(step) + a.texel_size() + b.texel_size();
  return dot(a.normal, b.normal) > 0.5F && std::abs(dot(step, a.normal + b.normal)) < slack;
}

}  // namespace

PlotTree::PlotTree(const PlotShapes& shapes, std::size_t plots) : shapes_(shapes) {
  for (std::uint32_t plot = 0; plot < plots; ++plot) {
    if (shapes[plot].area > 0) order_.push_back(plot);
  }
  arrange_plots(shapes, order_);
}

std::vector<Drift> PlotTree::pool(std::span<const NoisyDrift> measured, float noise) const {
  std::vector<std::uint32_t> lasting;
  std::ranges::copy_if(order_, std::back_inserter(lasting), [&](std::uint32_t plot) {
    // A shadow that photons have traced out says nothing of the plots round it. One that few have met is wider than
    // that.
    return shapes_.point_count(plot) > 0 && !(measured[plot].is_sharp && stands_out(measured[plot]));
  });
  Pooler pooler(shapes_, measured, noise);
  // What no pool makes clear may have changed by any amount.
  if (!lasting.empty()) pooler.descend(lasting, {}, Drift(1));
  return pooler.finish();
}

std::vector<std::uint32_t> PlotTree::find_near(const PlotIndex& index, const std::vector<std::uint8_t>& marks) const {
  std::vector<std::uint32_t> marked;
  std::ranges::copy_if(order_, std::back_inserter(marked), [&](std::uint32_t plot) { return marks[plot] != 0; });
  const MarkedPlots tree(shapes_, std::move(marked));
  std::vector<std::uint32_t> found = order_;
  parallel_for(found.size(), 256, [&](std::size_t i) {
    const PlotShape& own = shapes_[found[i]];
    const float reach = (plot_side - 1) * own.texel_size();
    const auto joins = [&](std::uint32_t other) {
      return index[other].chart != index[found[i]].chart && may_join(own, shapes_[other]);
    };
    if (marks[found[i]] != 0 || !tree.any_in({own.bounds.low - reach, own.bounds.high + reach}, joins))
      found[i] = no_index;
  });
  std::erase(found, no_index);
  return found;
}

}  // namespace lightkiln
