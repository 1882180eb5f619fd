// The static surfaces of a scene in one space, and points on them.
#pragma once

#include <array>
#include <vector>

#include "scene/measure.hpp"

namespace lightkiln {

/// A place on a triangle.
struct SurfacePoint {
  std::uint32_t instance = no_index;
  std::uint32_t triangle = 0;  ///< In its mesh.
  vec3 weights{0};             ///< Of that triangle's vertices.
  vec3 position{0};
  vec3 normal{0};       ///< Of the front; zero if the triangle has no area.
  float clearance = 0;  ///< How far to leave it so that rounding cannot put a ray behind it.

  /// Just off the side whose normal is `side`.
  [[nodiscard]] vec3 beside(const vec3& side) const { return position + side * clearance; }
};

/// The instances that are neither movable, a backdrop nor a second side, at one level of detail. Positions are about
/// `origin()`.
class Surfaces {
 public:
  /// `scene` must outlive it, and keep its instances and meshes.
  Surfaces(const Scene& scene, int lod);

  [[nodiscard]] const Scene& scene() const { return scene_; }
  /// Those that have area, as indices into Scene::instances.
  [[nodiscard]] const std::vector<std::uint32_t>& instances() const { return instances_; }
  /// Those that sample() visits: all, but for most of the many copies of a mesh that have no lightmap.
  [[nodiscard]] const std::vector<std::uint32_t>& sampled() const { return sampled_; }
  /// The copies of a mesh that have no lightmap count as one.
  [[nodiscard]] std::size_t distinct_triangles() const { return distinct_triangles_; }
  [[nodiscard]] const dvec3& origin() const { return origin_; }
  [[nodiscard]] const Bounds<dvec3>& bounds() const { return total_.bounds; }
  [[nodiscard]] double area() const { return total_.area; }
  /// The diagonal of the bounds.
  [[nodiscard]] float size() const { return static_cast<float>(length(total_.bounds.size())); }

  [[nodiscard]] vec3 vertex(std::uint32_t instance, std::uint32_t index) const;
  /// In the order of the mesh's vertices, which a mirrored instance winds clockwise.
  [[nodiscard]] std::array<vec3, 3> corners(std::uint32_t instance, std::uint32_t triangle) const;
  [[nodiscard]] SurfacePoint point(std::uint32_t instance, std::uint32_t triangle, const vec3& weights) const;

  /// Point `k` of an endless list. Half go by area and half by instance, so that a huge ground does not take them all.
  [[nodiscard]] SurfacePoint sample(std::uint32_t k) const;
  /// Point `k` of one instance, by area.
  [[nodiscard]] SurfacePoint sample(std::uint32_t instance, std::uint32_t k) const;

 private:
  void choose_sampled(const std::vector<Measure>& measures);

  const Scene& scene_;
  std::vector<std::uint32_t> instances_;
  std::vector<std::uint32_t> sampled_;
  std::size_t distinct_triangles_ = 0;
  std::vector<double> sampled_areas_;                ///< Running sums.
  std::vector<std::vector<double>> triangle_areas_;  ///< Running sums, for each mesh in its own space.
  Measure total_;
  dvec3 origin_{0};
};

/// The entry that holds the share `u` of the last of some running sums.
std::size_t pick_by_sums(const std::vector<double>& sums, float u);

/// Even over a triangle, but clear of its edges, where a ray could start beyond the next face.
vec3 inner_weights(std::uint32_t seed);

}  // namespace lightkiln
