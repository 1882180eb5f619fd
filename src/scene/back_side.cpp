#include "scene/back_side.hpp"

#include <cmath>

#include "scene/measure.hpp"

namespace lightkiln {

BackSide::BackSide(std::span<const vec3> positions, std::span<const vec3> normals, std::span<const uvec3> triangles)
    : mirrors_(positions.size(), vec3(0)) {
  std::vector<dvec3> faces(positions.size(), dvec3(0));
  std::vector<double> excess(positions.size(), 0);  // Of the agreement over the least, by area.
  for (const uvec3& v : triangles) {
    const dvec3 area = doubled_area_vector(positions, v);
    const dvec3 mean = normals[v.x] + normals[v.y] + normals[v.z];
    if (!std::isnormal(length(mean))) continue;
    for (int k = 0; k < 3; ++k) {
      faces[v[k]] += area;
      excess[v[k]] += std::abs(dot(area, normalize(mean))) - least_shape_agreement * length(area);
    }
  }
  for (std::size_t i = 0; i < mirrors_.size(); ++i) {
    if (excess[i] < 0 && std::isnormal(length(faces[i]))) mirrors_[i] = normalize(faces[i]);
  }
}

}  // namespace lightkiln
