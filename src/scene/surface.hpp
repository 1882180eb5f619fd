// What a material is at a point of a triangle.
#pragma once

#include "scene/scene.hpp"

namespace lightkiln {

/// What a viewer sees of a material at one point.
struct SurfaceValues {
  vec3 base_color{1};
  vec3 emission{0};
  float coverage = 1;  ///< The share of it that is there at all.
  float transmission = 0;
  float translucency = 0;
  vec3 translucency_color{1};
};

/// A vertex attribute where `weights` mix the three `vertices`.
template <class Value>
Value interpolate(const std::vector<Value>& values, const uvec3& vertices, const vec3& weights) {
  return values[vertices.x] * weights.x + values[vertices.y] * weights.y + values[vertices.z] * weights.z;
}

/// Of `mesh`, or of its attributes as they were carried over to other vertices.
SurfaceValues surface_at(const Scene& scene, const Mesh& mesh, const uvec3& vertices, const vec3& weights);

}  // namespace lightkiln
