// Fills a page's gutters and background.
#pragma once

#include <span>

#include "lightmap/validity.hpp"

namespace lightkiln {

/// A page on its way to having a value in every pixel.
class PageFiller {
 public:
  /// Lays down the page's texels, then fills every pixel that a chart owns from that chart's own texels. Buried texels
  /// up to `reach` texels from valid ones are filled from those too.
  PageFiller(const TexelMap& map, std::uint32_t page, const Image<std::uint32_t>& owners, std::span<const vec3> light,
             std::span<const Validity> validity, int reach, Image<vec3>& image);

  /// For an image whose owned pixels are all there.
  PageFiller(const Image<std::uint32_t>& owners, Image<vec3>& image);

  /// Fills the pixels that no chart owns from the nearest that one does.
  void fill_background();

 private:
  /// Fills ring after ring from the mean of each pixel's filled neighbours.
  void grow(int max_rings, bool within_charts);

  const Image<std::uint32_t>& owners_;
  Image<vec3>& image_;
  Image<std::uint8_t> filled_;
};

}  // namespace lightkiln
