// Where the plots of one level of detail lie in the world.
#pragma once

#include "update/plot_index.hpp"
#include "update/scene_part.hpp"

namespace lightkiln {

struct PlotShape {
  Bounds<vec3> bounds;
  vec3 normal{0};  ///< The mean: shorter the more it curves.
  float area = 0;  ///< In square metres. Zero for one that is all gutter, or at another level.
  float texels = 0;

  /// In metres.
  [[nodiscard]] float texel_size() const { return std::sqrt(area / texels); }
};

/// A pixel of the atlas.
struct PagePixel {
  std::uint32_t plot = no_index;
  std::uint32_t page = 0;
  ivec2 pixel{0};
};

class PlotShapes {
 public:
  /// All must outlive it. Only the plots of `lasting` have points.
  PlotShapes(const PlotIndex& index, const ScenePart& lasting, const ScenePart& changed);

  [[nodiscard]] const PlotShape& operator[](std::size_t plot) const { return shapes_[plot]; }
  [[nodiscard]] std::size_t point_count(std::size_t plot) const { return starts_[plot + 1] - starts_[plot]; }
  /// The point at a share of the plot's area. Points are about two texels apart.
  [[nodiscard]] Contact point(std::size_t plot, float share) const;
  /// Of the front of a lasting surface. Its plot is `no_index` if it has no lightmap.
  [[nodiscard]] PagePixel pixel_at(const SurfacePoint& point) const;

 private:
  struct Point {
    std::uint32_t instance = 0;
    std::uint32_t triangle = 0;
    vec3 weights{0};
    float area = 0;  ///< With that of the plot's points before it.
    std::uint32_t plot = 0;
  };

  /// Adds them to their plots' shapes too.
  std::vector<Point> scatter_points(const ScenePart& part, std::uint32_t instance);

  const PlotIndex& index_;
  const ScenePart& lasting_;
  std::vector<PlotShape> shapes_;
  std::vector<std::uint32_t> starts_;
  std::vector<Point> points_;
};

}  // namespace lightkiln
