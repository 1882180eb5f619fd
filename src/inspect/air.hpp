// Tells the air where a viewer can be from the insides of things.
//
// It is a probabilistic roadmap (Kavraki et al. 1996). Viewpoints are strewn between the surfaces. Some are known to be
// open: those that see the sky, and those in a room with a lamp or a camera. The rest are open if a chain of clear
// lines joins them to one of these. A line must have some breadth, so that the crack under a crate opens nothing.
#pragma once

#include "inspect/nearest_points.hpp"
#include "inspect/ray_caster.hpp"

namespace lightkiln {

enum class Space : std::uint8_t {
  closed,     ///< Inside something.
  dark_room,  ///< A viewer can be there, and no light gets in.
  lit,
};

class Air {
 public:
  /// Without `emitters_light`, a room with nothing but emissive surfaces counts as dark. `caster` must outlive it.
  Air(const RayCaster& caster, bool emitters_light);

  /// The space before the side of `point` whose normal is `side`. A surface nearer than `gap` covers it.
  [[nodiscard]] Space before(const SurfacePoint& point, const vec3& side, float gap, std::uint32_t seed) const;
  /// The space around a point.
  [[nodiscard]] Space at(vec3 position, std::uint32_t seed) const;

 private:
  struct Viewpoint {
    enum class Cause : std::uint8_t { none, lamp, emitter_front, emitter_back, camera };

    vec3 position{0};
    Cause cause = Cause::none;
    Space space = Space::closed;
    bool is_room = false;  ///< Whether a viewer could be here even if it is sealed.
    float width = 0;
  };

  void strew_viewpoints();
  void look_around(Viewpoint& viewpoint, bool emitters_light) const;
  void spread(Space space);
  [[nodiscard]] std::uint32_t joined_to(const NearestPoints& others, const vec3& position) const;

  const RayCaster& caster_;
  std::vector<Viewpoint> viewpoints_;
  NearestPoints open_;
};

}  // namespace lightkiln
