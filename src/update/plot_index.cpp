#include "update/plot_index.hpp"

namespace lightkiln {

PlotIndex::PlotIndex(const Atlas& of) : atlas(of) {
  for (const Image<std::uint32_t>& owners : atlas.pages) {
    Image<uvec2>& squares =
        squares_.emplace_back((owners.width + plot_side - 1) / plot_side, (owners.height + plot_side - 1) / plot_side);
    for (std::size_t at = 0; at < squares.pixels.size(); ++at) {
      const ivec2 square(at % squares.width, at / squares.width);
      const std::size_t first = plots_.size();
      for (int k = 0; k < plot_side * plot_side; ++k) {
        const ivec2 pixel = square * plot_side + ivec2(k % plot_side, k / plot_side);
        const std::uint32_t chart = owners.contains(pixel.x, pixel.y) ? owners.at(pixel.x, pixel.y) : no_index;
        if (chart == no_index) continue;
        std::size_t own = first;
        while (own < plots_.size() && plots_[own].chart != chart) ++own;
        if (own == plots_.size()) {
          plots_.push_back({chart, square});
          pixels_.push_back(0);
        }
        ++pixels_[own];
      }
      squares.pixels[at] = {first, plots_.size()};
    }
  }
}

std::uint32_t PlotIndex::find(const Plot& plot) const {
  const Image<uvec2>& squares = squares_[atlas.charts[plot.chart].page];
  if (!squares.contains(plot.square.x, plot.square.y)) return no_index;
  const uvec2 range = squares.at(plot.square.x, plot.square.y);
  for (std::uint32_t number = range.x; number < range.y; ++number) {
    if (plots_[number].chart == plot.chart) return number;
  }
  return no_index;
}

}  // namespace lightkiln
