// The host's view of surveyed texels, for grouping them and for drawing the finished pages.
#pragma once

#include <bit>

#include "lightmap/texels.hpp"
#include "transport/receivers.hpp"
#include "transport/world.hpp"

namespace lightkiln {

using shader::Texel;

/// The share of a texel that its points stand for.
inline float coverage(const Texel& texel) {
  const float points = has(texel, shader::texel_sliver) ? 0.5F : static_cast<float>(std::popcount(points_of(texel)));
  return points / shader::points_per_receiver;
}

class TexelMap {
 public:
  /// Starts the download, so that the device can be given more work before wait().
  TexelMap(const World& of, const Texels& on_device);
  /// Makes `texels` and `sites` valid.
  void wait();
  /// Empties the texels whose index fails `keep`, on the host alone.
  void keep_only(const std::function<bool(std::size_t)>& keep);

  /// Of the image of all pages; some are empty.
  [[nodiscard]] std::size_t pixels() const { return texels.size(); }
  [[nodiscard]] std::uint32_t index(std::uint32_t page, const ivec2& pixel) const {
    return (pages[page].top + pixel.y) * width_ + pixel.x;
  }
  [[nodiscard]] std::uint32_t page_of(std::uint32_t texel) const { return world.chart_pages[texels[texel].chart]; }
  /// The pixel one step away if it is a texel of `chart`, or else `no_index`.
  [[nodiscard]] std::uint32_t beside(std::size_t pixel, const ivec2& step, std::uint32_t chart) const {
    const std::size_t other = pixel + static_cast<std::ptrdiff_t>(step.y * width_ + step.x);
    return other < texels.size() && texels[other].chart == chart ? static_cast<std::uint32_t>(other) : no_index;
  }
  [[nodiscard]] std::uint32_t neighbour(std::size_t texel, const ivec2& step) const {
    return beside(texel, step, texels[texel].chart);
  }

  /// The texels whose index passes `keep`.
  template <class Keep>
  [[nodiscard]] std::vector<std::uint32_t> list(Keep keep) const {
    std::vector<std::uint32_t> indices;
    indices.reserve(texels.size());
    for (std::uint32_t i = 0; i < texels.size(); ++i) {
      if (!is_empty(texels[i]) && keep(i)) indices.push_back(i);
    }
    return indices;
  }

  /// For each chart, whether its triangles pass `test`. A chart is of one instance, so one triangle speaks for all.
  [[nodiscard]] std::vector<bool> charts_where(const std::function<bool(std::uint32_t triangle)>& test) const;

  enum class Side { near, far };

  /// Some of the texels as receivers. This and the texels on the device must outlive the result.
  [[nodiscard]] Receivers receivers(std::vector<std::uint32_t> indices, Side side = Side::near) const;

  const World& world;
  const std::vector<PageRows>& pages;
  std::span<const Texel> texels;
  std::span<const shader::TexelSite> sites;

 private:
  const Texels& on_device_;
  int width_;
  Download<Texel> texels_;
  Download<shader::TexelSite> sites_;
  std::vector<Texel> kept_;
};

}  // namespace lightkiln
