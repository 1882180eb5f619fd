#include "inspect/surfaces.hpp"

#include <algorithm>

#include "backend/kernel_types.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

std::vector<double> running_areas(const Mesh& mesh) {
  std::vector<double> sums;
  double sum = 0;
  for (const uvec3& v : mesh.triangles) {
    const dvec3 a = mesh.positions[v.x];
    sums.push_back(sum += length(cross(dvec3(mesh.positions[v.y]) - a, dvec3(mesh.positions[v.z]) - a)));
  }
  return sums;
}

}  // namespace

Surfaces::Surfaces(const Scene& scene, int lod) : scene_(scene), triangle_areas_(scene.meshes.size()) {
  std::vector<Measure> measures(scene.instances.size());
  parallel_for(measures.size(), 1, [&](std::size_t i) {
    const Instance& instance = scene.instances[i];
    if (instance.is_scenery() && instance.shown_at(lod))
      measures[i] = measure(scene.meshes[instance.mesh], instance.to_world);
  });
  std::vector<bool> used(scene.meshes.size(), false);
  for (std::uint32_t i = 0; i < measures.size(); ++i) {
    if (!(measures[i].area > 0)) continue;
    instances_.push_back(i);
    total_.add(measures[i]);
    instance_areas_.push_back(total_.area);
    origin_ += measures[i].bounds.center() * static_cast<double>(measures[i].triangles);
    used[scene.instances[i].mesh] = true;
  }
  origin_ /= static_cast<double>(std::max<std::size_t>(total_.triangles, 1));
  parallel_for(used.size(), 1, [&](std::size_t mesh) {
    if (used[mesh]) triangle_areas_[mesh] = running_areas(scene.meshes[mesh]);
  });
}

std::array<vec3, 3> Surfaces::corners(std::uint32_t instance, std::uint32_t triangle) const {
  const Instance& placed = scene_.instances[instance];
  const Mesh& mesh = scene_.meshes[placed.mesh];
  const auto corner = [&](int k) {
    return vec3(transform_point(placed.to_world, mesh.positions[mesh.triangles[triangle][k]]) - origin_);
  };
  return {corner(0), corner(1), corner(2)};
}

SurfacePoint Surfaces::point(std::uint32_t instance, std::uint32_t triangle, const vec3& weights) const {
  // Beyond the tracer's own offset, for the rounding of rays that pass through an instance's transform.
  constexpr float margin = 4;
  const auto [a, b, c] = corners(instance, triangle);
  const dvec3 area = cross(dvec3(b - a), dvec3(c - a)) * (scene_.instances[instance].is_mirrored() ? -1.0 : 1.0);
  const vec3 normal = area == dvec3(0) ? area : normalize(area);
  return {instance, triangle,
          weights,  a + (b - a) * weights.y + (c - a) * weights.z,
          normal,   margin * kernel::surface_offset(a, b, c, normal)};
}

SurfacePoint Surfaces::sample(std::uint32_t k) const {
  const float u = kernel::sobol2(k / 2, k % 2).x;
  const auto evenly = static_cast<std::size_t>(double{u} * static_cast<double>(instances_.size()));
  return sample(instances_[k % 2 == 0 ? pick_by_sums(instance_areas_, u) : evenly], k);
}

SurfacePoint Surfaces::sample(std::uint32_t instance, std::uint32_t k) const {
  const std::uint32_t seed = kernel::hash(instance, k);
  const std::size_t triangle = pick_by_sums(triangle_areas_[scene_.instances[instance].mesh], kernel::to_unit(seed));
  return point(instance, static_cast<std::uint32_t>(triangle), inner_weights(seed));
}

std::size_t pick_by_sums(const std::vector<double>& sums, float u) {
  return std::upper_bound(sums.begin(), sums.end() - 1, u * sums.back()) - sums.begin();
}

vec3 inner_weights(std::uint32_t seed) {
  const vec2 b = kernel::uniform_triangle(kernel::to_unit2(kernel::hash(seed)));
  return mix(vec3(1 - b.x - b.y, b), vec3(1.F / 3), 0.05F);
}

}  // namespace lightkiln
