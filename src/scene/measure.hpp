// The bounds and areas of meshes and instances.
#pragma once

#include <functional>
#include <span>

#include "scene/scene.hpp"

namespace lightkiln {

struct Measure {
  Bounds<dvec3> bounds;
  double area = 0;
  std::size_t triangles = 0;

  void add(const Measure& other) {
    bounds.grow(other.bounds);
    area += other.area;
    triangles += other.triangles;
  }
};

/// The normal of a triangle's front times twice its area, in its mesh's own space.
inline dvec3 doubled_area_vector(std::span<const vec3> positions, const uvec3& triangle) {
  const dvec3 first = positions[triangle.x];
  return cross(dvec3(positions[triangle.y]) - first, dvec3(positions[triangle.z]) - first);
}

/// Of a mesh's triangles, as `transform` places them.
Measure measure(const Mesh& mesh, const dmat4& transform);

/// Of each instance that `counts`, and empty for the others. It takes time by the mesh and hardly by the copy: see
/// MeshGauge.
std::vector<Measure> measure_instances(const Scene& scene, const std::function<bool(const Instance&)>& counts);

/// Of the scenery, with each face once.
Measure measure_static(const Scene& scene);

}  // namespace lightkiln
