// Rays on the host through a scene whose sides have been chosen.
#pragma once

#include "core/twins.hpp"
#include "inspect/ray_caster.hpp"

namespace lightkiln {

struct FaceHit {
  float distance = shader::unlimited;
  SurfacePoint point;  ///< Its normal is that of the side that was met, and so is its instance if that side is lit.
  bool is_lit = false;
  bool is_sheet = false;  ///< Both of its sides are lit.

  [[nodiscard]] bool escaped() const { return point.instance == no_index; }
};

/// At one level of detail. `scene` must outlive it.
class LitFaces {
 public:
  LitFaces(const Scene& scene, int lod);

  [[nodiscard]] const Surfaces& surfaces() const { return surfaces_; }
  [[nodiscard]] const RayCaster& caster() const { return caster_; }
  [[nodiscard]] const Scene& scene() const { return surfaces_.scene(); }

  [[nodiscard]] FaceHit cast(const vec3& from, const vec3& direction, Stop stop, float reach = shader::unlimited) const;
  /// The side of a point that a ray along `direction` meets.
  [[nodiscard]] FaceHit side_of(SurfacePoint point, const vec3& direction) const;
  /// Whether a triangle lies back to back with one of another instance.
  [[nodiscard]] bool has_foreign_twin(std::uint32_t instance, std::uint32_t triangle) const;

 private:
  /// The instance and the triangle, if there is one.
  [[nodiscard]] std::optional<uvec2> twin_of(std::uint32_t instance, std::uint32_t triangle) const;
  [[nodiscard]] uvec2 numbered(std::uint32_t number) const;

  Surfaces surfaces_;
  RayCaster caster_;
  std::vector<std::uint32_t> second_sides_;   ///< For each instance, or `no_index`.
  std::vector<std::uint32_t> first_numbers_;  ///< Of each instance's triangles in `twins_`, and one past the last.
  std::vector<Twin> twins_;                   ///< Among those with a lightmap.
};

}  // namespace lightkiln
