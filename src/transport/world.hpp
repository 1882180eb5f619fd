// The scene as tracers and passes see it: flat arrays of its static triangles, and instances of those that repeat.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "atlas/atlas.hpp"
#include "backend/geometry.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// A triangle's material is that of its mesh, in one of a few variants for what its instance says.
inline constexpr std::uint32_t variant_no_shadow = 1;
inline constexpr std::uint32_t variant_no_bounce = 2;
inline constexpr std::uint32_t variant_single_sided = 4;
inline constexpr std::uint32_t variant_holds_lamp = 8;
inline constexpr std::uint32_t material_variants = 16;

/// Every static triangle, wound counter-clockwise from the front, in three runs: the opaque ones, the see-through ones,
/// and the second sides of either. Most are flattened into the world's space. Those of a prototype are in its own, and
/// have neither a lightmap nor emission, so only what follows a hit needs to know of them.
struct World {
  /// Positions are relative to this point amid the scene, so a scene far from its own origin keeps its precision.
  dvec3 origin{0};

  std::vector<vec4> positions;
  std::vector<vec3> normals;      ///< For each vertex; zero for flat shading.
  std::vector<vec2> page_places;  ///< For each vertex, in texels of its chart's page.
  std::vector<vec2> normal_uvs;   ///< For each vertex, if any material has a normal map.

  std::vector<shader::Triangle> triangles;
  /// For each triangle, in Atlas::charts; `chart_count` for one that has no lightmap.
  std::vector<std::uint32_t> charts;
  std::uint32_t chart_count = 0;
  /// The page of each chart that is baked at this level of detail, else `no_index`; one more for `chart_count`.
  std::vector<std::uint32_t> chart_pages;
  std::vector<shader::ExtraRow> extras;
  std::uint32_t first_see_through = 0;
  std::uint32_t second_sides = 0;  ///< How many there are.

  std::vector<Shape> prototypes;
  std::vector<shader::InstanceData> instances;

  const Scene* scene = nullptr;
  /// For each mesh that was added, in order: its first triangle, its source, and its first vertex. The source is in
  /// Scene::instances if it was flattened, and else counts the parts of its prototype.
  std::vector<uvec3> runs;
  /// From each instance's `first_source` on, the entry of Scene::instances for each part of its prototype.
  std::vector<std::uint32_t> sources;

  [[nodiscard]] Geometry geometry() const {
    return {positions, triangles, first_see_through, second_sides, prototypes, instances};
  }
  [[nodiscard]] const Material& material(std::size_t triangle) const {
    return scene->materials[triangles[triangle].material / material_variants];
  }
  [[nodiscard]] bool is_double_sided(std::size_t triangle) const {
    return material(triangle).double_sided && (triangles[triangle].material & variant_single_sided) == 0;
  }
  /// A hit's entry in Scene::instances and, if that has no place in the atlas, the vertices of its mesh.
  [[nodiscard]] std::pair<std::uint32_t, uvec3> source(const shader::Hit& hit) const;
  /// In the world's space only if it is flattened. For a hit, use face().
  [[nodiscard]] std::array<vec3, 3> corners(std::size_t triangle) const { return geometry().corners(triangle); }
  /// Where a hit lies in the world. shaders/include/instances.glsl has the same for passes.
  [[nodiscard]] shader::Face face(const shader::Hit& hit) const {
    const auto [a, b, c] = corners(hit.triangle & ~shader::hit_back_face);
    const shader::Face stored{a, b, c, hit.barycentric, 0};
    return hit.instance == shader::none ? stored : shader::placed_face(instances[hit.instance], stored);
  }
};

/// Of the static instances that are shown at one level of detail. `scene` must outlive the result.
World build_world(const Scene& scene, const Atlas& atlas, int lod = 0);

/// The number of levels of detail among the static instances.
int count_lods(const Scene& scene);

}  // namespace lightkiln
