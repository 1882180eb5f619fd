// Single rays on the host. What is guessed about a scene must not depend on the device that bakes it.
#pragma once

#include <memory>

#include "backend/shader_types.hpp"
#include "inspect/surfaces.hpp"

namespace lightkiln {

/// What ends a ray.
enum class Stop {
  face,     ///< Every triangle, even where it is cut away.
  surface,  ///< All that is drawn, glass too.
  sight,    ///< What cannot be seen through.
  light,    ///< What lets no light pass, not even scattered.
};

struct RayHit {
  float distance = shader::unlimited;
  SurfacePoint point;
  bool back = false;

  [[nodiscard]] bool escaped() const { return point.instance == no_index; }
  /// Whether it met a side that a viewer draws, and so one that takes light.
  [[nodiscard]] bool is_drawn(const Scene& scene) const {
    return !escaped() && (!back || scene.material_of(scene.instances[point.instance]).double_sided);
  }
};

class RayCaster {
 public:
  /// `surfaces` must outlive it.
  explicit RayCaster(const Surfaces& surfaces);
  RayCaster(const RayCaster&) = delete;
  RayCaster& operator=(const RayCaster&) = delete;
  ~RayCaster();

  [[nodiscard]] const Surfaces& surfaces() const { return surfaces_; }
  [[nodiscard]] const Scene& scene() const { return surfaces_.scene(); }

  /// Within `bulb_radius` of `from`, it passes the instances that hold a lamp.
  [[nodiscard]] RayHit cast(const vec3& from, const vec3& direction, Stop stop, float reach = shader::unlimited,
                            float bulb_radius = 0) const;
  [[nodiscard]] bool is_clear(const vec3& from, const vec3& to, Stop stop, float bulb_radius = 0) const;

 private:
  struct Bvh;

  [[nodiscard]] bool stops(const SurfacePoint& point, Stop stop) const;

  const Surfaces& surfaces_;
  std::unique_ptr<Bvh> bvh_;
};

}  // namespace lightkiln
