// What the CPU backend asks of a tracer.
#pragma once

#include <memory>
#include <span>

#include "backend/geometry.hpp"

namespace lightkiln {

/// What stands in the way of a shadow ray.
enum class Blocker : std::uint8_t { nothing, see_through, opaque };

/// Rays come in packets of up to `packet_size`.
class CpuTracer {
 public:
  static constexpr std::size_t packet_size = 64;

  virtual ~CpuTracer() = default;

  /// The first hit of each ray, see-through or not, goes to its slot of `hits`.
  virtual void first_hits(std::span<const shader::Ray> rays, shader::Hit* hits) const = 0;
  /// The same, but each ray passes over see-through triangles up to its distance in `after`.
  virtual void next_hits(std::span<const shader::Ray> rays, const float* after, shader::Hit* hits) const = 0;
  virtual void blockers(std::span<const shader::Ray> rays, Blocker* found) const = 0;
};

}  // namespace lightkiln
