// Plots, the unit in which an update decides what to trace again.
#pragma once

#include <unordered_set>

#include "backend/shader_types.hpp"
#include "core/image.hpp"
#include "core/math.hpp"

namespace lightkiln {

inline constexpr int plot_side = shader::raster_block_side;

/// The part of a chart in one square of plot_side texels.
struct Plot {
  std::uint32_t chart = 0;
  ivec2 square{0};  ///< Counted across its page.

  [[nodiscard]] std::uint64_t key() const {
    return std::uint64_t{chart} << 32U | static_cast<std::uint32_t>(square.y) << 16U |
           static_cast<std::uint32_t>(square.x);
  }
};

/// Calls `visit(pixel)` for each pixel of a plot. `owners` is its page of the atlas.
template <class Visit>
void for_each_pixel(const Image<std::uint32_t>& owners, const Plot& plot, const Visit& visit) {
  const ivec2 low = plot.square * plot_side;
  for (int y = low.y; y < std::min(low.y + plot_side, owners.height); ++y) {
    for (int x = low.x; x < std::min(low.x + plot_side, owners.width); ++x) {
      if (owners.at(x, y) == plot.chart) visit(ivec2(x, y));
    }
  }
}

class PlotSet {
 public:
  void add(const Plot& plot) {
    if (keys_.insert(plot.key()).second) plots_.push_back(plot);
    if (plot.chart >= charts_.size()) charts_.resize(plot.chart + 1, false);
    charts_[plot.chart] = true;
  }
  [[nodiscard]] bool has_chart(std::uint32_t chart) const { return chart < charts_.size() && charts_[chart]; }
  [[nodiscard]] bool has(const Plot& plot) const { return has_chart(plot.chart) && keys_.contains(plot.key()); }
  [[nodiscard]] const std::vector<Plot>& plots() const { return plots_; }

 private:
  std::vector<Plot> plots_;
  std::unordered_set<std::uint64_t> keys_;
  std::vector<bool> charts_;
};

/// What an update traces of one level of detail.
struct Retrace {
  PlotSet changed;
  PlotSet all;                   ///< With their fringe, in which the new light fades into the old.
  std::size_t level_texels = 0;  ///< About how many the whole level has.
};

}  // namespace lightkiln
