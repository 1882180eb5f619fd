// Some of a scene's instances, for rays on the host.
#pragma once

#include "atlas/atlas.hpp"
#include "inspect/ray_caster.hpp"
#include "update/edit.hpp"

namespace lightkiln {

/// A stream of random numbers.
struct Dice {
  std::uint32_t state = 0;

  std::uint32_t bits() { return state = shader::hash(state, 1); }
  float unit() { return shader::to_unit(bits()); }
  vec2 square() { return {unit(), unit()}; }
};

struct Beam {
  vec3 from{0};
  vec3 direction{0, 1, 0};
  float reach = shader::unlimited;
};

/// One side of a place on a surface.
struct Contact {
  SurfacePoint point;
  bool back = false;
  float distance = shader::unlimited;  ///< Along the beam that met it.

  [[nodiscard]] bool is_sky() const { return point.instance == no_index; }
  [[nodiscard]] vec3 side() const { return back ? -point.normal : point.normal; }
  [[nodiscard]] vec3 start() const { return point.beside(side()); }
};

/// What becomes of the light that meets one side of a surface, in shares of each colour, and what that side emits.
struct Response {
  vec3 passed{0};     ///< Straight on.
  vec3 scattered{0};  ///< Out of the far side.
  vec3 reflected{0};
  vec3 emitted{0};
};

class ScenePart {
 public:
  enum Kind {
    lasting,  ///< What stops the same rays before and after the edit.
    changed,  ///< What differs. Those that only look different stop no ray here, since they also last.
  };

  /// Positions are about `origin`. Instances that `atlas` has are cut into their charts.
  ScenePart(const Version& version, Kind kind, int lod, const Atlas& atlas, const dvec3& origin);

  /// Its instances have a mesh each, in place, unless they last and have no lightmap.
  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const Placement* placement(std::uint32_t instance) const { return members_[instance].placement; }
  [[nodiscard]] Change change(std::uint32_t instance) const { return members_[instance].change; }
  [[nodiscard]] Contact at(std::uint32_t instance, std::uint32_t triangle, const vec3& weights) const;
  [[nodiscard]] Response response(const Contact& contact) const;

  /// The first face on the beam, even where it is cut away.
  [[nodiscard]] Contact cast(const Beam& beam) const;
  /// Follows a beam through what lets light pass, by chance, and returns where it ends. `tint` is multiplied by what
  /// has passed. `meet(contact)` is called for each face, before that.
  template <class Meet>
  Contact follow(Beam beam, Dice& dice, vec3& tint, const Meet& meet, float bulb_radius = 0) const {
    const float whole = beam.reach;
    float gone = 0;
    for (int layer = 0;; ++layer) {
      Contact contact = cast(beam);
      if (contact.is_sky()) return contact;
      beam.reach -= contact.distance;
      contact.distance = gone += contact.distance;
      meet(contact);
      const bool is_bulb = whole - gone < bulb_radius && scene_.instances[contact.point.instance].holds_lamp;
      if (layer == most_layers || (!is_bulb && !passes(contact, dice, tint))) return contact;
      beam.from = contact.point.beside(-contact.side());
    }
  }
  Contact follow(const Beam& beam, Dice& dice, vec3& tint, float bulb_radius = 0) const {
    return follow(
        beam, dice, tint, [](const Contact&) {}, bulb_radius);
  }

 private:
  static constexpr int most_layers = 256;

  struct Member {
    const Placement* placement = nullptr;
    Change change = Change::none;
    bool is_opaque = true;
  };

  [[nodiscard]] bool passes(const Contact& contact, Dice& dice, vec3& tint) const;

  Kind kind_;
  std::vector<Member> members_;
  Scene scene_;
  std::optional<Surfaces> surfaces_;
  std::optional<RayCaster> caster_;
  vec3 shift_{0};  ///< From the frame of `surfaces_`.
};

}  // namespace lightkiln
