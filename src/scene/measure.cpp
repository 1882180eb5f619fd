#include "scene/measure.hpp"

#include "core/parallel.hpp"
#include "scene/mesh_gauge.hpp"

namespace lightkiln {
namespace {

/// Making a gauge costs about as much as walking the mesh this often, and using one as walking so many triangles.
constexpr std::size_t min_gauged_copies = 16;
constexpr std::size_t min_gauged_triangles = 512;

}  // namespace

Measure measure(const Mesh& mesh, const dmat4& transform) {
  Measure result{.triangles = mesh.triangles.size()};
  for (const uvec3& v : mesh.triangles) {
    std::array<dvec3, 3> corners{};
    for (int k = 0; k < 3; ++k) result.bounds.grow(corners[k] = transform_point(transform, mesh.positions[v[k]]));
    result.area += length(cross(corners[1] - corners[0], corners[2] - corners[0])) / 2;
  }
  return result;
}

std::vector<Measure> measure_instances(const Scene& scene, const std::function<bool(const Instance&)>& counts) {
  std::vector<std::size_t> copies(scene.meshes.size(), 0);
  for (const Instance& instance : scene.instances) copies[instance.mesh] += counts(instance) ? 1 : 0;
  std::vector<std::optional<MeshGauge>> gauges(scene.meshes.size());
  parallel_for(gauges.size(), 1, [&](std::size_t i) {
    if (copies[i] >= min_gauged_copies && scene.meshes[i].triangles.size() >= min_gauged_triangles)
      gauges[i].emplace(scene.meshes[i]);
  });
  std::vector<Measure> each(scene.instances.size());
  parallel_for(each.size(), 1, [&](std::size_t i) {
    const Instance& instance = scene.instances[i];
    if (!counts(instance)) return;
    const std::optional<MeshGauge>& gauge = gauges[instance.mesh];
    each[i] = gauge ? gauge->measure(instance.to_world) : measure(scene.meshes[instance.mesh], instance.to_world);
  });
  return each;
}

Measure measure_static(const Scene& scene) {
  const auto counts = [](const Instance& instance) { return instance.is_scenery() && !instance.is_second_side(); };
  Measure total;
  for (const Measure& one : measure_instances(scene, counts)) total.add(one);
  return total;
}

}  // namespace lightkiln
