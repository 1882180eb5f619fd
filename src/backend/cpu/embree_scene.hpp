#pragma once

#include <span>

#include "backend/device.hpp"
#include "backend/embree.hpp"

namespace lightkiln {

/// What stands in the way of a shadow ray.
enum class Blocker : std::uint8_t { nothing, see_through, opaque };

/// The scene in Embree, traced in packets.
class EmbreeScene {
 public:
  static constexpr std::size_t packet_size = 16;

  EmbreeScene(const Geometry& geometry, int threads);

  /// The first hit of each of up to `packet_size` rays, see-through or not.
  void first_hits(std::span<const kernel::Ray> rays, kernel::Hit* hits) const;
  void blockers(std::span<const kernel::Ray> rays, Blocker* found) const;
  /// As shaders/include/see_through.glsl asks.
  [[nodiscard]] kernel::Hit next_hit(const kernel::Ray& ray, float after) const;

 private:
  [[nodiscard]] std::uint32_t triangle_of(unsigned geometry, unsigned primitive, bool back_face) const;

  embree::Owned<RTCDevice> device_;
  embree::Owned<RTCScene> scene_;
  std::uint32_t first_see_through_;
};

}  // namespace lightkiln
