#include "scene/interpret/repair.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/decimal.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/refusal.hpp"

namespace lightkiln {
namespace {

struct Repairs {
  std::size_t dropped_triangles = 0;
  std::size_t reset_values = 0;
  Bounds<vec3> bounds;
};

template <class Vector>
bool is_finite(const Vector& value) {
  return glm::all(glm::lessThanEqual(glm::abs(value), Vector(std::numeric_limits<float>::max())));
}

template <class Vector>
std::size_t reset_non_finite(std::vector<Vector>& values, Vector replacement) {
  std::size_t count = 0;
  for (Vector& value : values) {
    if (is_finite(value)) continue;
    value = replacement;
    ++count;
  }
  return count;
}

Repairs repair(Mesh& mesh) {
  Repairs repairs;
  if (!std::ranges::all_of(mesh.positions, is_finite<vec3>)) {
    const auto good = [&](std::uint32_t vertex) { return is_finite(mesh.positions[vertex]); };
    repairs.dropped_triangles =
        std::erase_if(mesh.triangles, [&](const uvec3& t) { return !(good(t.x) && good(t.y) && good(t.z)); });
    // Unused now, but they must not widen the mesh's bounds.
    reset_non_finite(mesh.positions, mesh.triangles.empty() ? vec3(0) : mesh.positions[mesh.triangles[0].x]);
  }
  for (const vec3& position : mesh.positions) repairs.bounds.grow(position);
  for (vec3& normal : mesh.normals) {
    const float squared = glm::dot(normal, normal);
    normal = std::isnormal(squared) ? normal / std::sqrt(squared) : vec3(0);
  }
  repairs.reset_values = reset_non_finite(mesh.colors, vec4(1));
  for (vec4& color : mesh.colors) color = glm::clamp(color, 0.F, 1.F);
  for (std::vector<vec2>& uvs : mesh.uv_sets) repairs.reset_values += reset_non_finite(uvs, vec2(0));
  return repairs;
}

void add_missing_uv_sets(Mesh& mesh, const Material& material, Observer& observer) {
  for (const auto* texture : Material::textures(material)) {
    if (!*texture) continue;
    const std::uint32_t set = (*texture)->uv_set;
    if (mesh.uv_sets.size() <= set) mesh.uv_sets.resize(set + 1);
    if (!mesh.uv_sets[set].empty()) continue;
    mesh.uv_sets[set].assign(mesh.positions.size(), vec2(0));
    observer.warn(fmt::format(R"("{}" has no TEXCOORD_{}, so the textures of "{}" are read at (0, 0))", mesh.name, set,
                              material.name));
  }
}

void check_reach(const Instance& instance, const Bounds<vec3>& bounds) {
  const dvec3 extent = glm::max(glm::abs(bounds.low), glm::abs(bounds.high));
  dvec3 reach = glm::abs(dvec3(instance.to_world[3]));
  for (int axis = 0; axis < 3; ++axis) reach += glm::abs(dvec3(instance.to_world[axis])) * extent[axis];
  if (glm::all(glm::lessThanEqual(glm::max(reach, extent), dvec3(scene_limits::coordinate)))) return;
  refuse(fmt::format("\"{}\" has coordinates past the limit of {}", instance.name, as_typed(scene_limits::coordinate)),
         "check its vertices and scale");
}

}  // namespace

void repair_meshes(Scene& scene, Observer& observer) {
  std::vector<Repairs> repairs(scene.meshes.size());
  parallel_for(scene.meshes.size(), 1, [&](std::size_t i) { repairs[i] = repair(scene.meshes[i]); });

  std::erase_if(scene.instances, [&](const Instance& it) { return scene.meshes[it.mesh].triangles.empty(); });
  if (scene.instances.empty()) refuse_malformed("every triangle has a position that is NaN or infinite");
  if (std::ranges::all_of(scene.instances, [](const Instance& it) { return it.mobility == Mobility::movable; })) {
    refuse("every mesh is movable, which leaves nothing to bake", "make at least one static");
  }
  for (const Instance& instance : scene.instances) check_reach(instance, repairs[instance.mesh].bounds);

  for (std::size_t i = 0; i < scene.meshes.size(); ++i) {
    Mesh& mesh = scene.meshes[i];
    if (repairs[i].dropped_triangles > 0) {
      observer.warn(fmt::format("\"{}\" has triangles with NaN or infinite positions, which are left out: {}",
                                mesh.name, repairs[i].dropped_triangles));
    }
    if (repairs[i].reset_values > 0) {
      observer.warn(fmt::format("\"{}\" has NaN or infinite UVs or colours, which count as (0, 0) and white: {}",
                                mesh.name, repairs[i].reset_values));
    }
    add_missing_uv_sets(mesh, scene.materials[mesh.material], observer);
  }
}

}  // namespace lightkiln
