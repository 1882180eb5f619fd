// The CPU backend's tracer for any processor, and for scenes with instances.
#pragma once

#include <span>
#include <vector>

#include "backend/cpu/cpu_tracer.hpp"
#include "backend/embree.hpp"

namespace lightkiln {

class EmbreeScene final : public CpuTracer {
 public:
  EmbreeScene(const Geometry& geometry, int threads);

  void first_hits(std::span<const shader::Ray> rays, shader::Hit* hits) const override;
  void next_hits(std::span<const shader::Ray> rays, const float* after, shader::Hit* hits) const override;
  void blockers(std::span<const shader::Ray> rays, Blocker* found) const override;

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
