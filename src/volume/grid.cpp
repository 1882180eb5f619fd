#include "volume/grid.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/decimal.hpp"
#include "volume/textures.hpp"

namespace lightkiln {
namespace {

double longest(const dvec3& size) { return std::max({size.x, size.y, size.z}); }

/// Coarser than the finest where that would take longer than one page of lightmaps.
double cell_by_area(const dvec3& size, double area) {
  return std::max(finest_default_cell(size),
                  rounded_up(std::max(std::min(std::sqrt(area) / 100, longest(size) / 16), 1e-9)));
}

struct Estimate {
  dvec3 bricks;
  double entries;
  double least_megabytes;

  Estimate(const dvec3& size, double cell)
      : bricks(max(ceil(size / cell / double{brick_cells}), 1.0)), entries(bricks.x * bricks.y * bricks.z) {
    const dvec3 tops = ceil(bricks / double{level_size(volume_levels - 1)});
    least_megabytes = (4 * entries + tops.x * tops.y * tops.z *
                                         (brick_bytes(max_detail_layers, false) + brick_probes * sizeof(DepthMap))) /
                      megabyte;
  }

  [[nodiscard]] bool within_limits() const {
    return entries <= max_indirection_entries && longest(bricks) <= max_indirection_side;
  }
};

}  // namespace

double rounded_up(double value) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
  return std::ceil(value / unit - 1e-9) * unit;
}

double finest_default_cell(const dvec3& size) {
  return rounded_up(std::max({std::min(0.5, longest(size) / 16), longest(size) / 1000, 1e-9}));
}

Bounds<dvec3> volume_bounds(const VolumeSettings& settings, const Measure& scene) {
  Bounds<dvec3> bounds = settings.bounds.empty() ? scene.bounds : Bounds<dvec3>{};
  for (const Box& box : settings.bounds) bounds.grow(to_bounds(box));
  return bounds;
}

bool grid_fits(const VolumeSettings& settings, const Measure& scene, double cell) {
  const Estimate estimate(volume_bounds(settings, scene).size(), cell);
  return estimate.within_limits() && estimate.least_megabytes <= settings.memory_mb;
}

VolumeGrid choose_grid(const VolumeSettings& settings, const Measure& scene) {
  Bounds<dvec3> bounds = volume_bounds(settings, scene);
  const auto fits = [&](double cell) { return grid_fits(settings, scene, cell); };
  const double cell = settings.cell ? *settings.cell : cell_by_area(bounds.size(), scene.area);
  // Flat ground still has air over it.
  if (settings.bounds.empty()) bounds.high = max(bounds.high, bounds.low + brick_cells * cell);
  if (!fits(cell)) {
    double enough = cell;
    while (!fits(enough) && enough < longest(bounds.size())) enough *= 1.1;
    const Estimate estimate(bounds.size(), cell);
    const dvec3 size = bounds.size();
    throw Error(
        Failure::usage,
        fmt::format("a volume of {} x {} x {} m with cells of {} m spans {} bricks, {:.0f} along "
                    "one side, and needs at least {} MB; the "
                    "limits are {}, {:.0f} and --volume-memory {}. Use {}smaller --volume-bounds, or more memory",
                    decimal(size.x, 4), decimal(size.y, 4), decimal(size.z, 4), decimal(cell),
                    decimal(estimate.entries), longest(estimate.bricks), decimal(estimate.least_megabytes),
                    decimal(max_indirection_entries), max_indirection_side, as_typed(settings.memory_mb),
                    fits(enough) ? fmt::format("--volume-cell {} or more, ", decimal(rounded_up(enough), 2)) : ""));
  }
  // Rounding must not add a row of bricks to bounds that are a whole number of cells.
  const dvec3 cells = bounds.size() / cell;
  return {bounds.low, cell, max(mix(cells, round(cells), lessThan(abs(cells - round(cells)), dvec3(1e-4))), 1e-3)};
}

}  // namespace lightkiln
