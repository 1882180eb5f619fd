// Numbers the plots of an atlas.
#pragma once

#include "atlas/atlas.hpp"
#include "lightmap/plot.hpp"

namespace lightkiln {

class PlotIndex {
 public:
  /// `atlas` must outlive it.
  explicit PlotIndex(const Atlas& of);

  [[nodiscard]] std::size_t size() const { return plots_.size(); }
  [[nodiscard]] const Plot& operator[](std::size_t number) const { return plots_[number]; }
  [[nodiscard]] std::uint32_t page_of(std::size_t number) const { return atlas.charts[plots_[number].chart].page; }
  /// That its chart owns.
  [[nodiscard]] std::uint32_t pixels_of(std::size_t number) const { return pixels_[number]; }
  /// `no_index` if the chart has no pixel in that square.
  [[nodiscard]] std::uint32_t find(const Plot& plot) const;

  /// Calls `visit(number)` for the plots of its chart round one.
  template <class Visit>
  void for_each_beside(std::size_t number, const Visit& visit) const {
    for (int k = 0; k < 9; ++k) {
      const std::uint32_t other = find({plots_[number].chart, plots_[number].square + ivec2(k % 3 - 1, k / 3 - 1)});
      if (other != no_index && other != number) visit(other);
    }
  }

  const Atlas& atlas;

 private:
  std::vector<Plot> plots_;
  std::vector<std::uint32_t> pixels_;
  std::vector<Image<uvec2>> squares_;  ///< For each square of each page, its first plot and the one past its last.
};

}  // namespace lightkiln
