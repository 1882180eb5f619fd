// Which texels an update traces, and how their new light fades into the old.
#pragma once

#include "atlas/atlas.hpp"
#include "lightmap/links.hpp"
#include "lightmap/plot.hpp"
#include "lightmap/texel_map.hpp"

namespace lightkiln {

/// Changed plots take the new light whole. In their fringe it fades along the links, and so alike on both sides of a
/// seam, and not at all through a wall.
struct Fade {
  /// `gutter` is how far from its texels a chart owns pixels.
  Fade(const TexelMap& map, std::span<const Links> links, const Atlas& atlas, const Retrace& retrace, int gutter);

  [[nodiscard]] bool is_traced(std::size_t pixel) const { return shares[pixel] >= 0; }

  /// For each pixel of the map, the share of the new light; negative if it needs none.
  std::vector<float> shares;
  /// The texels from which the surface may go on untraced.
  std::vector<std::uint32_t> open_ends;
};

/// Calls `visit(page, pixel, chart)` for each pixel that the plots own.
template <class Visit>
void for_each_pixel(const Atlas& atlas, const PlotSet& plots, const Visit& visit) {
  for (const Plot& plot : plots.plots()) {
    const std::uint32_t page = atlas.charts[plot.chart].page;
    for_each_pixel(atlas.pages[page], plot, [&](const ivec2& pixel) { visit(page, pixel, plot.chart); });
  }
}

}  // namespace lightkiln
