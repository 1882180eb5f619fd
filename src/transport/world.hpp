#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "atlas/atlas.hpp"
#include "backend/kernel_types.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// A triangle's material is that of its mesh, in one of a few variants for what its instance says.
inline constexpr std::uint32_t variant_no_shadow = 1;
inline constexpr std::uint32_t variant_no_bounce = 2;
inline constexpr std::uint32_t variant_single_sided = 4;
inline constexpr std::uint32_t variant_holds_lamp = 8;
inline constexpr std::uint32_t material_variants = 16;

/// Every static triangle in one space, wound counter-clockwise from the front, in three runs: the opaque ones, the
/// see-through ones, and the second sides of either.
struct World {
  /// Positions are relative to this point amid the scene, so a scene far from its own origin keeps its precision.
  dvec3 origin{0};

  std::vector<vec4> positions;
  std::vector<vec3> normals;      ///< For each vertex; zero for flat shading.
  std::vector<vec2> page_places;  ///< For each vertex, in texels of its chart's page.
  std::vector<vec2> normal_uvs;   ///< For each vertex, if any material has a normal map.

  std::vector<kernel::Triangle> triangles;
  /// For each triangle, in Atlas::charts; `chart_count` for one that has no lightmap.
  std::vector<std::uint32_t> charts;
  std::uint32_t chart_count = 0;
  /// The page of each chart that is baked at this level of detail, else `no_index`; one more for `chart_count`.
  std::vector<std::uint32_t> chart_pages;
  std::vector<kernel::ExtraRow> extras;
  std::uint32_t first_see_through = 0;
  std::uint32_t second_sides = 0;  ///< How many there are.

  const Scene* scene = nullptr;
  /// For each instance, in order: its first triangle, its index in Scene::instances, and its first vertex.
  std::vector<uvec3> runs;

  [[nodiscard]] const Material& material(std::size_t triangle) const {
    return scene->materials[triangles[triangle].material / material_variants];
  }
  [[nodiscard]] bool is_double_sided(std::size_t triangle) const {
    return material(triangle).double_sided && (triangles[triangle].material & variant_single_sided) == 0;
  }
  /// A triangle's instance and, if that has no place in the atlas, the vertices of its mesh.
  [[nodiscard]] std::pair<std::uint32_t, uvec3> source(std::uint32_t triangle) const;
  [[nodiscard]] std::array<vec3, 3> corners(std::size_t triangle) const {
    const uvec3 vertices = triangles[triangle].vertices;
    return {positions[vertices.x], positions[vertices.y], positions[vertices.z]};
  }
};

/// Flattens the static instances that are shown at one level of detail. `scene` must outlive the result.
World build_world(const Scene& scene, const Atlas& atlas, int lod = 0);

/// The number of levels of detail among the static instances.
int count_lods(const Scene& scene);

}  // namespace lightkiln
