// Measures the many copies of one mesh without walking its triangles for each.
#pragma once

#include <span>

#include "scene/measure.hpp"

namespace lightkiln {

class MeshGauge {
 public:
  explicit MeshGauge(const Mesh& mesh);

  /// The bounds are exact. So is the area under a transform that keeps the mesh's shape; under one that stretches it,
  /// the area of curved parts may be off by a hundredth.
  [[nodiscard]] Measure measure(const dmat4& transform) const;

 private:
  struct Farthest {
    vec3 point{0};
    double along = -std::numeric_limits<double>::infinity();
  };

  void arrange(std::size_t node, std::span<vec3> points);
  /// Looks among a node's points for one that lies farther along `direction`.
  void reach(std::size_t node, std::span<const vec3> points, const dvec3& direction, Farthest& farthest) const;

  std::size_t triangles_;
  std::vector<vec3> points_;         ///< The vertices in use. Each half of a node's points belongs to one child.
  std::vector<Bounds<vec3>> boxes_;  ///< Of each node; those of node i's children are at 2 i + 1 and 2 i + 2.
  std::vector<dvec3> facings_;       ///< One for the triangles that face about alike: their normal times their area.
};

}  // namespace lightkiln
