// Divides emissive triangles into cells that each glow about evenly, so that light sampling finds the small bright
// parts of a texture.
#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

struct GlowingTriangle {
  std::array<vec2, 3> uvs{};  ///< Of the emission's texture, already transformed.
  double area = 0;
};

/// A part of a triangle. Its halves, if it has any, meet at the middle of its first edge.
struct GlowCell {
  std::array<vec2, 3> corners{{{0, 0}, {1, 0}, {0, 1}}};  ///< As the triangle's barycentrics of corners 1 and 2.
  std::uint32_t triangle = 0;
  std::uint32_t first_half = no_index;  ///< The one with corner 0. The other follows it.
  float radiance = 0;                   ///< About its mean luminance, and 0 only where nothing glows.

  /// Of the triangle's area.
  [[nodiscard]] float share() const { return std::abs(cross2(corners[1] - corners[0], corners[2] - corners[0])); }
};

class GlowFinder {
 public:
  /// `scene` must outlive it.
  explicit GlowFinder(const Scene& scene) : scene_(scene) {}

  /// The first cells are the whole triangles, in order.
  std::vector<GlowCell> divide(const Material& material, std::span<const GlowingTriangle> triangles);

 private:
  const Scene& scene_;
  /// By image, the mean brightness and the mean of its square. The first level has blocks of 2 x 2 texels.
  std::map<std::uint32_t, std::vector<Image<vec2>>> pyramids_;
};

}  // namespace lightkiln
