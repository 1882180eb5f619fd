#include "lightmap/texel_map.hpp"

namespace lightkiln {
namespace {

/// A texel at a chart's edge is read over as much surface as it covers, and some more by its neighbours' filter.
constexpr float read_per_coverage = 1.25F;
/// Only the filter at the edge of its cover reads a covered texel.
constexpr float covered_importance = 0.05F;

}  // namespace

TexelMap::TexelMap(const World& of, const Texels& on_device)
    : world(of),
      pages(on_device.pages),
      on_device_(on_device),
      width_(static_cast<int>(on_device.grid.width)),
      texels_(on_device.device.download(on_device.texels)),
      sites_(on_device.device.download(on_device.sites)) {}

void TexelMap::wait() {
  texels = texels_.wait();
  sites = sites_.wait();
}

void TexelMap::keep_only(const std::function<bool(std::size_t)>& keep) {
  kept_.assign(texels.begin(), texels.end());
  for (std::size_t i = 0; i < kept_.size(); ++i) {
    if (!is_empty(kept_[i]) && !keep(i)) kept_[i] = {.chart = shader::none};
  }
  texels = kept_;
}

std::vector<bool> TexelMap::charts_where(const std::function<bool(std::uint32_t)>& test) const {
  std::vector<bool> passes(world.chart_count + 1, false);
  for (std::uint32_t triangle = 0; triangle < world.charts.size(); ++triangle) {
    if (triangle == 0 || world.charts[triangle] != world.charts[triangle - 1])
      passes[world.charts[triangle]] = test(triangle);
  }
  return passes;
}

Receivers TexelMap::receivers(std::vector<std::uint32_t> indices, Side side) const {
  const auto describe = [this, side](std::uint32_t i) {
    const float importance = has(texels[i], shader::texel_covered)
                                 ? covered_importance
                                 : std::min(coverage(texels[i]) * read_per_coverage, 1.F);
    if (side == Side::far) return Receiver{sites[i].origin, -sites[i].normal, sites[i].size, coverage(texels[i])};
    return Receiver{sites[i].origin, sites[i].normal, sites[i].size, importance};
  };
  const auto place_points = [this, side](std::size_t lanes) {
    on_device_.bind();
    on_device_.device.run(pass::place_points, lanes, {side == Side::far});
  };
  return {std::move(indices), pixels(), describe, place_points};
}

}  // namespace lightkiln
