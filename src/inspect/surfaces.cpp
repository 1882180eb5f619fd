#include "inspect/surfaces.hpp"

#include <algorithm>

#include "backend/shader_types.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// Of the copies of a mesh that have no lightmap, only about so many are sampled. Or else a forest would leave no
/// points to the house in it.
constexpr std::size_t max_sampled_copies = 32;

std::vector<double> running_areas(const Mesh& mesh) {
  std::vector<double> sums;
  double sum = 0;
  sums.reserve(mesh.triangles.size());
  for (const uvec3& v : mesh.triangles) sums.push_back(sum += length(doubled_area_vector(mesh.positions, v)));
  return sums;
}

}  // namespace

Surfaces::Surfaces(const Scene& scene, int lod) : scene_(scene), triangle_areas_(scene.meshes.size()) {
  const std::vector<Measure> measures = measure_instances(scene, [&](const Instance& instance) {
    return instance.is_scenery() && instance.shown_at(lod) && !instance.is_second_side();
  });
  std::vector<bool> used(scene.meshes.size(), false);
  for (std::uint32_t i = 0; i < measures.size(); ++i) {
    if (!(measures[i].area > 0)) continue;
    instances_.push_back(i);
    total_.add(measures[i]);
    origin_ += measures[i].bounds.center() * static_cast<double>(measures[i].triangles);
    used[scene.instances[i].mesh] = true;
  }
  origin_ /= static_cast<double>(std::max<std::size_t>(total_.triangles, 1));
  choose_sampled(measures);
  parallel_for(used.size(), 1, [&](std::size_t mesh) {
    if (used[mesh]) triangle_areas_[mesh] = running_areas(scene.meshes[mesh]);
  });
}

void Surfaces::choose_sampled(const std::vector<Measure>& measures) {
  std::vector<std::size_t> copies(scene_.meshes.size(), 0);
  for (const std::uint32_t i : instances_)
    copies[scene_.instances[i].mesh] += scene_.instances[i].receive_lightmap ? 0 : 1;
  std::vector<std::size_t> passed(copies.size(), 0);
  double area = 0;
  for (const std::uint32_t i : instances_) {
    const Instance& instance = scene_.instances[i];
    const std::size_t copy = instance.receive_lightmap ? 0 : passed[instance.mesh]++;
    if (copy % (copies[instance.mesh] / max_sampled_copies + 1) != 0) continue;
    sampled_.push_back(i);
    sampled_areas_.push_back(area += measures[i].area);
    if (copy == 0) distinct_triangles_ += measures[i].triangles;
  }
}

vec3 Surfaces::vertex(std::uint32_t instance, std::uint32_t index) const {
  const Instance& placed = scene_.instances[instance];
  return transform_point(placed.to_world, scene_.meshes[placed.mesh].positions[index]) - origin_;
}

std::array<vec3, 3> Surfaces::corners(std::uint32_t instance, std::uint32_t triangle) const {
  const uvec3 v = scene_.meshes[scene_.instances[instance].mesh].triangles[triangle];
  return {vertex(instance, v.x), vertex(instance, v.y), vertex(instance, v.z)};
}

SurfacePoint Surfaces::point(std::uint32_t instance, std::uint32_t triangle, const vec3& weights) const {
  // Beyond the tracer's own offset, for the rounding of rays that pass through an instance's transform.
  constexpr float margin = 4;
  const auto [a, b, c] = corners(instance, triangle);
  const dvec3 area = cross(dvec3(b - a), dvec3(c - a)) * (scene_.instances[instance].is_mirrored() ? -1.0 : 1.0);
  const vec3 normal = area == dvec3(0) ? area : normalize(area);
  return {instance, triangle,
          weights,  a + (b - a) * weights.y + (c - a) * weights.z,
          normal,   margin * shader::surface_offset(a, b, c, normal)};
}

SurfacePoint Surfaces::sample(std::uint32_t k) const {
  const float u = shader::sobol2(k / 2, k % 2).x;
  const auto evenly = static_cast<std::size_t>(double{u} * static_cast<double>(sampled_.size()));
  return sample(sampled_[k % 2 == 0 ? pick_by_sums(sampled_areas_, u) : evenly], k);
}

SurfacePoint Surfaces::sample(std::uint32_t instance, std::uint32_t k) const {
  const std::uint32_t seed = shader::hash(instance, k);
  const std::size_t triangle = pick_by_sums(triangle_areas_[scene_.instances[instance].mesh], shader::to_unit(seed));
  return point(instance, static_cast<std::uint32_t>(triangle), inner_weights(seed));
}

std::size_t pick_by_sums(const std::vector<double>& sums, float u) {
  return std::upper_bound(sums.begin(), sums.end() - 1, u * sums.back()) - sums.begin();
}

vec3 inner_weights(std::uint32_t seed) {
  const vec2 b = shader::uniform_triangle(shader::to_unit2(shader::hash(seed)));
  return mix(vec3(1 - b.x - b.y, b), vec3(1.F / 3), 0.05F);
}

}  // namespace lightkiln
