#pragma once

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

/// Of a mesh's triangles, as `transform` places them.
Measure measure(const Mesh& mesh, const dmat4& transform);

/// Of the scenery, with each face once.
Measure measure_static(const Scene& scene);

}  // namespace lightkiln
