#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/image.hpp"
#include "lightmap/facet.hpp"
#include "transport/receivers.hpp"

namespace lightkiln {

/// kernel::texel_point(), looked up.
inline const std::array<vec2, kernel::points_per_receiver> texel_points = [] {
  std::array<vec2, kernel::points_per_receiver> points{};
  for (std::uint32_t k = 0; k < points.size(); ++k) points[k] = kernel::texel_point(k);
  return points;
}();

/// Of the points whose bits are set, the nearest to a place in the texel.
unsigned nearest_point(unsigned points, const vec2& place);

/// A texel that some facet covers or touches.
struct Texel {
  std::uint16_t x = 0;
  std::uint16_t y = 0;
  std::uint32_t page = 0;
  std::uint32_t chart = 0;
  /// The facet of all its points or, if `mixed`, where their facets start in TexelMap::point_facets.
  std::uint32_t facets = 0;
  std::uint16_t points = 0;  ///< A bit for each point that stands for it.
  std::uint8_t anchor = 0;   ///< The one nearest their middle.
  bool mixed : 1 = false;
  bool sliver : 1 = false;   ///< Facets only touch it, so its points lie on their edges.
  bool covered : 1 = false;  ///< Another surface lies right on top of it, as a rug does.
  bool cut : 1 = false;      ///< Another surface stands on it.
  float lift_scale = 1;      ///< Below 1 where the smooth surface would run into other geometry.

  Site middle;     ///< Of its points.
  float size = 0;  ///< In metres.

  [[nodiscard]] vec2 corner() const { return {x, y}; }
  [[nodiscard]] float coverage() const {
    return sliver ? 0.5F / kernel::points_per_receiver
                  : static_cast<float>(std::popcount(points)) / kernel::points_per_receiver;
  }
};

/// The texels of some pages, and the way from each to the world.
struct TexelMap {
  const World* world = nullptr;
  bool smooth = true;  ///< Whether vertex normals count.
  std::vector<Facet> facets;
  std::vector<Texel> texels;
  std::vector<std::uint32_t> point_facets;
  std::vector<Image<std::uint32_t>> pages;  ///< Indices into `texels`, or `no_index`.

  [[nodiscard]] std::uint32_t facet_of(const Texel& texel, unsigned point) const {
    return texel.mixed ? point_facets[texel.facets + point] : texel.facets;
  }
  [[nodiscard]] bool has_normal_maps() const { return smooth && !world->normal_uvs.empty(); }
  [[nodiscard]] FacetFrame frame(std::uint32_t facet) const { return {*world, facets[facet], smooth}; }
  [[nodiscard]] Site site(const Texel& texel, unsigned point) const {
    return frame(facet_of(texel, point)).site_at(texel.corner() + texel_points[point]);
  }

  /// The texel of `chart` at a pixel, or `no_index`.
  [[nodiscard]] std::uint32_t find(std::uint32_t page, std::uint32_t chart, const ivec2& pixel) const {
    const std::uint32_t texel = pages[page].contains(pixel.x, pixel.y) ? pages[page].at(pixel.x, pixel.y) : no_index;
    return texel != no_index && texels[texel].chart == chart ? texel : no_index;
  }
  [[nodiscard]] std::uint32_t neighbour(const Texel& texel, const ivec2& step) const {
    return find(texel.page, texel.chart, ivec2(texel.x, texel.y) + step);
  }

  /// Calls `visit(point, site, frame)` for each of the texel's points.
  template <class Visit>
  void for_each_site(const Texel& texel, const Visit& visit) const {
    std::uint32_t facet = no_index;
    std::optional<FacetFrame> current;
    for (unsigned left = texel.points; left != 0; left &= left - 1) {
      const unsigned point = std::countr_zero(left);
      if (const std::uint32_t own = facet_of(texel, point); own != facet)
        current.emplace(*world, facets[facet = own], smooth);
      visit(point, current->site_at(texel.corner() + texel_points[point]), *current);
    }
  }

  /// Sets the texel's anchor, middle and size from its points.
  void summarize(Texel& texel) const;

  /// The texels as receivers. The map must outlive the result.
  [[nodiscard]] ReceiverSource receivers() const;
};

}  // namespace lightkiln
