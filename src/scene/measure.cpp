#include "scene/measure.hpp"

#include "core/parallel.hpp"

namespace lightkiln {

Measure measure(const Mesh& mesh, const dmat4& transform) {
  Measure result{.triangles = mesh.triangles.size()};
  for (const uvec3& v : mesh.triangles) {
    std::array<dvec3, 3> corners{};
    for (int k = 0; k < 3; ++k) result.bounds.grow(corners[k] = transform_point(transform, mesh.positions[v[k]]));
    result.area += length(cross(corners[1] - corners[0], corners[2] - corners[0])) / 2;
  }
  return result;
}

Measure measure_static(const Scene& scene) {
  std::vector<Measure> each(scene.instances.size());
  parallel_for(each.size(), 1, [&](std::size_t i) {
    const Instance& instance = scene.instances[i];
    if (instance.is_scenery() && !instance.is_second_side())
      each[i] = measure(scene.meshes[instance.mesh], instance.to_world);
  });
  Measure total;
  for (const Measure& one : each) total.add(one);
  return total;
}

}  // namespace lightkiln
