#pragma once

#include <array>
#include <cstdint>

#include "transport/world.hpp"

namespace lightkiln {

/// One side of a world triangle, laid on a page.
struct Facet {
  std::array<vec2, 3> corners{};  ///< In texels.
  std::uint32_t triangle = 0;     ///< With kernel::hit_back_face for its back.
  std::uint32_t page = 0;         ///< `no_index` if it is not baked.

  [[nodiscard]] std::uint32_t triangle_index() const { return triangle & ~kernel::hit_back_face; }
};

/// A place on a surface.
struct Site {
  vec3 origin{0};  ///< Just clear of the face.
  vec3 normal{0};
  vec3 face_normal{0};
  float lift = 0;  ///< How far above the face the smooth surface lies.
};

/// The same place on the other side of its triangle.
Site far_side(const World& world, std::uint32_t triangle, const Site& site);

/// Maps a facet's places on the page to the world.
class FacetFrame {
 public:
  /// Without `smooth`, every normal is the face's.
  FacetFrame(const World& world, const Facet& facet, bool smooth);

  /// The barycentrics of corners 1 and 2 for the facet's nearest point to `place`.
  [[nodiscard]] vec2 barycentric(const vec2& place) const;
  [[nodiscard]] Site site(const vec2& barycentric) const;
  [[nodiscard]] Site site_at(const vec2& place) const { return site(barycentric(place)); }

  /// The side in metres of a square with a texel's area.
  [[nodiscard]] float texel_size() const;
  [[nodiscard]] bool is_flat() const { return flat_; }
  /// The step on the page that goes with a step along the face.
  [[nodiscard]] vec2 page_step(const vec3& world_step) const;

 private:
  vec2 place_;
  std::array<vec2, 2> page_edges_;
  float page_area_;
  vec3 position_;
  std::array<vec3, 2> edges_;
  vec3 face_normal_;
  std::array<vec3, 3> normals_{};
  float offset_;
  float inset_;
  float area_;  ///< Doubled, as page_area_ is.
  bool flat_ = true;
};

}  // namespace lightkiln
