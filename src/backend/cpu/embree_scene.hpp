// The CPU backend's tracer.
#pragma once

#include <span>
#include <vector>

#include "backend/embree.hpp"
#include "backend/geometry.hpp"

namespace lightkiln {

/// What stands in the way of a shadow ray.
enum class Blocker : std::uint8_t { nothing, see_through, opaque };

/// The scene in Embree, traced in packets.
class EmbreeScene {
 public:
  static constexpr std::size_t packet_size = 16;

  EmbreeScene(const Geometry& geometry, int threads);

  /// The first hit of each of up to `packet_size` rays, see-through or not, goes to its slot of `hits`.
  void first_hits(std::span<const shader::Ray> rays, shader::Hit* hits) const;
  void blockers(std::span<const shader::Ray> rays, Blocker* found) const;
  /// As shaders/include/see_through.glsl asks.
  [[nodiscard]] shader::Hit next_hit(const shader::Ray& ray, float after) const;

 private:
  /// What turns Embree's hit on an instance into ours.
  struct Placed {
    /// Keeps a direction's side of a face, whose normal Embree gives in the prototype's space.
    glm::mat3 to_prototype;
    std::array<std::uint32_t, 2> first_triangles;  ///< Of the opaque geometry, and of the see-through one.
  };

  void store(const RTCHit& hit, float distance, const vec3& direction, shader::Hit& found) const;

  embree::Owned<RTCDevice> device_;
  embree::Owned<RTCScene> scene_;
  std::uint32_t first_see_through_;
  std::vector<Placed> placed_;
};

}  // namespace lightkiln
