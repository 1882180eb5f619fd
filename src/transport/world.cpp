#include "transport/world.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/decimal.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "lightkiln/error.hpp"
#include "scene/back_side.hpp"
#include "scene/measure.hpp"
#include "transport/materials.hpp"
#include "transport/repeats.hpp"

namespace lightkiln {
namespace {

static_assert(shader::least_shape_agreement == least_shape_agreement, "a back must turn as a far side does");

/// Where a placement's data starts in the world's arrays.
struct Offsets {
  std::uint32_t vertex = 0;
  std::uint32_t triangle = 0;
  std::uint32_t extras = 0;
};

/// An instance with the triangles that it has in the world.
struct Member {
  std::uint32_t instance = 0;
  const ChartedMesh* mesh = nullptr;
  const Placement* placement = nullptr;  ///< Null if it has no lightmap.
  std::uint32_t prototype = no_index;    ///< If it stands for that part of every copy.
  std::uint32_t source = instance;       ///< As in World::runs.
  dmat4 to_stored{1};                    ///< From its mesh's space to the world's, or to its prototype's.

  [[nodiscard]] std::uint32_t triangle_count() const {
    return static_cast<std::uint32_t>(mesh->chart.size() - std::ranges::count(mesh->chart, no_index));
  }
};

/// A mesh as it is, but for its triangles without area.
ChartedMesh uncut(const Mesh& mesh) {
  ChartedMesh charted{.source_vertex = std::vector<std::uint32_t>(mesh.positions.size()), .triangles = mesh.triangles};
  std::iota(charted.source_vertex.begin(), charted.source_vertex.end(), 0);
  for (const uvec3& v : mesh.triangles)
    charted.chart.push_back(doubled_area_vector(mesh.positions, v) == dvec3(0) ? no_index : 0);
  return charted;
}

std::vector<Member> list_members(const Scene& scene, const Atlas& atlas, int lod,
                                 std::map<std::uint32_t, ChartedMesh>& uncut_meshes) {
  std::vector<Member> members;
  auto placement = atlas.placements.begin();
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    const Placement* own = placement != atlas.placements.end() && placement->instance == i ? &*placement++ : nullptr;
    if (instance.mobility == Mobility::movable || !instance.shown_at(lod)) continue;
    if (own != nullptr) {
      members.push_back({i, &atlas.meshes[own->charted_mesh], own});
    } else if (const glm::dmat3 m(instance.to_world);
               cross(m[0], m[1]) + cross(m[1], m[2]) + cross(m[2], m[0]) != dvec3(0)) {
      const auto [entry, is_new] = uncut_meshes.try_emplace(instance.mesh);
      if (is_new) entry->second = uncut(scene.meshes[instance.mesh]);
      members.push_back({i, &entry->second, nullptr});
    }
  }
  return members;
}

/// The mean vertex, which lies where the detail is even beside a huge ground plane.
dvec3 center_of_detail(const Scene& scene, std::span<const Member> members) {
  std::vector<glm::dvec4> sums(scene.meshes.size());
  parallel_for(sums.size(), 1, [&](std::size_t mesh) {
    glm::dvec4 sum(0);
    for (const vec3& position : scene.meshes[mesh].positions) sum += glm::dvec4(position, 1);
    sums[mesh] = sum;
  });
  glm::dvec4 total(0);
  for (const Member& member : members) {
    const Instance& instance = scene.instances[member.instance];
    if (instance.role != Role::backdrop) total += instance.to_world * sums[instance.mesh];
  }
  return total.w > 0 ? dvec3(total) / total.w : dvec3(0);
}

/// Adds the copies of a repeat to the world, and makes its first copy's members the parts of a prototype.
void add_prototype(const Repeat& repeat, std::span<Member* const> member_of, World& world) {
  const Scene& scene = *world.scene;
  const std::span parts = std::span(repeat.instances).first(repeat.parts);
  const auto prototype = static_cast<std::uint32_t>(world.prototypes.size());
  world.prototypes.emplace_back();
  // About its own middle, so that a mesh far from its own origin keeps its precision too.
  Bounds<dvec3> bounds;
  for (const std::uint32_t part : parts) {
    const Mesh& mesh = scene.meshes[scene.instances[part].mesh];
    for (const uvec3& vertices : mesh.triangles) {
      for (int k = 0; k < 3; ++k) bounds.grow(mesh.positions[vertices[k]]);
    }
  }
  for (std::uint32_t i = 0; i < parts.size(); ++i) {
    Member& member = *member_of[parts[i]];
    member.prototype = prototype;
    member.source = i;
    member.to_stored = dmat4(1);
    member.to_stored[3] = {-bounds.center(), 1};
  }
  for (std::size_t first = 0; first < repeat.instances.size(); first += repeat.parts) {
    dmat4 to_world = scene.instances[repeat.instances[first]].to_world;
    to_world[3] = {transform_point(to_world, bounds.center()) - world.origin, 1};
    shader::InstanceData& instance = world.instances.emplace_back(instance_data(to_world, bounds.size() / 2.0));
    instance.prototype = prototype;
    instance.first_source = static_cast<std::uint32_t>(world.sources.size() + first);
  }
  world.sources.insert(world.sources.end(), repeat.instances.begin(), repeat.instances.end());
}

/// Leaves the members that are stored: the flattened ones, then each prototype's.
void instance_repeats(std::vector<Member>& members, World& world) {
  const Scene& scene = *world.scene;
  std::vector<std::uint32_t> candidates;
  std::vector<Member*> member_of(scene.instances.size());
  const auto has_area = [](std::uint32_t chart) { return chart != no_index; };
  for (Member& member : members) {
    member_of[member.instance] = &member;
    // Texels and the light tree name a triangle, and no instance.
    if (member.placement == nullptr && !emits(scene.material_of(scene.instances[member.instance]), {}) &&
        std::ranges::any_of(member.mesh->chart, has_area))
      candidates.push_back(member.instance);
  }
  std::vector<bool> is_further_copy(scene.instances.size(), false);
  for (const Repeat& repeat : find_repeats(scene, candidates)) {
    add_prototype(repeat, member_of, world);
    for (const std::uint32_t copy : std::span(repeat.instances).subspan(repeat.parts)) is_further_copy[copy] = true;
  }
  std::erase_if(members, [&](const Member& member) { return is_further_copy[member.instance]; });
  std::ranges::stable_sort(
      members, {}, [](const Member& member) { return std::pair(member.prototype != no_index, member.prototype); });
}

/// A scene may hold far more copies than could be flattened, and not all of them can be instanced.
void check_stored_size(const Scene& scene, std::span<const Member> members) {
  std::uint64_t triangles = 0;
  for (const Member& member : members) {
    const Instance& instance = scene.instances[member.instance];
    triangles += instance.is_second_side() ? 0 : scene.meshes[instance.mesh].triangles.size();
  }
  if (triangles <= scene_limits::triangles) return;
  throw Error(Failure::input,
              fmt::format("{} triangles is past the limit of {}; copies of a mesh count as one only if they have no "
                          "lightmap and no emission, and are not scaled flat",
                          with_separators(triangles), with_separators(scene_limits::triangles)));
}

/// In the order of shader::uvs_emission and the rest.
auto extra_textures(const Material& material) {
  return std::array{&material.emission_texture, &material.transmission_texture, &material.metal_texture,
                    &material.translucency_texture, &material.translucency_color_texture};
}

/// For each triangle.
std::uint32_t count_extra_rows(const Mesh& mesh, const Material& material) {
  std::uint32_t rows = mesh.colors.empty() ? 0 : 1;
  const auto textures = extra_textures(material);
  for (std::uint32_t uvs = 0; uvs < textures.size(); ++uvs) rows = *textures[uvs] ? 2 + uvs / 2 : rows;
  return rows;
}

/// The runs of World::triangles.
enum class Run { opaque, see_through, second_sides };

Run run_of(const Scene& scene, const Instance& instance) {
  if (instance.is_second_side()) return Run::second_sides;
  const bool passes_light =
      scene.material_of(instance).is_see_through() || !instance.cast_shadows || instance.holds_lamp;
  return passes_light ? Run::see_through : Run::opaque;
}

/// For each charted vertex; empty without a texture.
std::vector<vec2> texture_uvs(const std::optional<Texture>& texture, const Mesh& mesh, const ChartedMesh& charted) {
  if (!texture) return {};
  std::vector<vec2> uvs = charted.carry(mesh.uv_sets[texture->uv_set]);
  for (vec2& uv : uvs) uv = texture->transform * vec3(uv, 1);
  return uvs;
}

template <class Value>
Value value_or(const std::vector<Value>& values, std::uint32_t index, const Value& fallback) {
  return values.empty() ? fallback : values[index];
}

void place_vertices(const Scene& scene, const Member& member, std::uint32_t first, World& world) {
  const Instance& instance = scene.instances[member.instance];
  const Mesh& mesh = scene.meshes[instance.mesh];
  const ChartedMesh& charted = *member.mesh;
  const glm::dmat3 linear(member.to_stored);
  const dvec3 shift(member.to_stored[3]);
  const glm::dmat3 to_normal = transpose(inverse(linear));
  const std::vector<vec3> positions = charted.carry(mesh.positions);
  std::vector<vec3> normals = charted.carry(mesh.normals);
  if (instance.back && !normals.empty()) {
    const BackSide back(positions, normals, charted.triangles);
    for (std::size_t i = 0; i < normals.size(); ++i) normals[i] = back.turn(i, normals[i]);
  }
  if (const std::optional<Texture>& map = scene.materials[mesh.material].normal_texture)
    std::ranges::copy(texture_uvs(map, mesh, charted), world.normal_uvs.begin() + first);
  parallel_for(positions.size(), 4096, [&](std::size_t i) {
    world.positions[first + i] = vec4(linear * dvec3(positions[i]) + shift, 0);
    const dvec3 normal = normals.empty() ? dvec3(0) : to_normal * dvec3(normals[i]);
    const double size = length(normal);
    world.normals[first + i] = size > 0 && std::isfinite(size) ? vec3(normal / size) : vec3(0);
  });
}

void place_triangles(const Scene& scene, const Atlas& atlas, const Member& member, Offsets at, World& world) {
  const Instance& instance = scene.instances[member.instance];
  const Mesh& mesh = scene.meshes[instance.mesh];
  const Material& material = scene.materials[mesh.material];
  const ChartedMesh& charted = *member.mesh;
  const std::uint32_t variant =
      (instance.cast_shadows ? 0 : variant_no_shadow) | (instance.contribute_bounces ? 0 : variant_no_bounce) |
      (instance.single_sided ? variant_single_sided : 0) | (instance.holds_lamp ? variant_holds_lamp : 0);
  const bool reversed = (determinant(glm::dmat3(member.to_stored)) < 0) != instance.back;
  const std::vector<vec4> colors = charted.carry(mesh.colors);
  const std::vector<vec2> base = texture_uvs(material.base_color_texture, mesh, charted);
  const std::uint32_t extra_rows = count_extra_rows(mesh, material);
  std::array<std::vector<vec2>, 6> uvs;
  std::ranges::transform(extra_textures(material), uvs.begin(),
                         [&](const auto* texture) { return texture_uvs(*texture, mesh, charted); });

  for (std::size_t source = 0; source < charted.triangles.size(); ++source) {
    if (charted.chart[source] == no_index) continue;
    uvec3 v = charted.triangles[source];
    if (reversed) std::swap(v.y, v.z);
    const std::uint32_t chart =
        member.placement != nullptr ? member.placement->first_chart + charted.chart[source] : world.chart_count;
    if (member.placement != nullptr) {
      const Image<std::uint32_t>& page = atlas.pages[atlas.charts[chart].page];
      for (int k = 0; k < 3; ++k)
        world.page_places[at.vertex + v[k]] = member.placement->uv[v[k]] * vec2(page.width, page.height);
    }
    for (std::size_t row = 0; row < extra_rows; ++row) {
      for (int k = 0; k < 3; ++k) {
        world.extras[at.extras + row].corners[k] =
            row == 0 ? value_or(colors, v[k], vec4(1))
                     : vec4(value_or(uvs[2 * row - 2], v[k], vec2(0)), value_or(uvs[2 * row - 1], v[k], vec2(0)));
      }
    }
    world.charts[at.triangle] = chart;
    world.triangles[at.triangle++] = {v + at.vertex,
                                      mesh.material * material_variants + variant,
                                      value_or(base, v.x, vec2(0)),
                                      value_or(base, v.y, vec2(0)),
                                      value_or(base, v.z, vec2(0)),
                                      extra_rows > 0 ? at.extras : shader::none,
                                      shader::none};
    at.extras += extra_rows;
  }
}

/// Finds each member's place in the world's arrays, and records the runs and ranges. The last entry is their end.
std::vector<Offsets> lay_out(const Scene& scene, std::span<const Member> members, World& world) {
  std::vector<Offsets> offsets(members.size() + 1);
  Offsets& end = offsets.back();
  for (const auto& [run, range] : {std::pair{Run::opaque, &Shape::opaque},
                                   {Run::see_through, &Shape::see_through},
                                   {Run::second_sides, &Shape::untraced}}) {
    if (run == Run::see_through) world.first_see_through = end.triangle;
    for (std::size_t i = 0; i < members.size(); ++i) {
      const Member& member = members[i];
      if (member.prototype != no_index && (i == 0 || members[i - 1].prototype != member.prototype))
        (world.prototypes[member.prototype].*range).first = end.triangle;
      const Instance& instance = scene.instances[member.instance];
      if (run_of(scene, instance) != run) continue;
      world.runs.emplace_back(end.triangle, member.source, end.vertex);
      const std::uint32_t triangles = member.triangle_count();
      offsets[i] = end;
      end.vertex += static_cast<std::uint32_t>(member.mesh->source_vertex.size());
      end.triangle += triangles;
      end.extras += triangles * count_extra_rows(scene.meshes[instance.mesh], scene.material_of(instance));
      if (member.prototype != no_index) (world.prototypes[member.prototype].*range).count += triangles;
      if (run == Run::second_sides) world.second_sides += triangles;
    }
  }
  return offsets;
}

}  // namespace

std::pair<std::uint32_t, uvec3> World::source(const shader::Hit& hit) const {
  const std::uint32_t triangle = hit.triangle & ~shader::hit_back_face;
  const uvec3 run = *std::prev(std::ranges::upper_bound(runs, triangle, {}, [](const uvec3& one) { return one.x; }));
  return {hit.instance == shader::none ? run.y : sources[instances[hit.instance].first_source + run.y],
          triangles[triangle].vertices - run.z};
}

int count_lods(const Scene& scene) {
  int last = 0;
  for (const Instance& instance : scene.instances) last = std::max(last, instance.is_lightmapped() ? instance.lod : 0);
  return last + 1;
}

World build_world(const Scene& scene, const Atlas& atlas, int lod) {
  std::map<std::uint32_t, ChartedMesh> uncut_meshes;
  std::vector<Member> members = list_members(scene, atlas, lod, uncut_meshes);
  World world;
  world.scene = &scene;
  world.origin = center_of_detail(scene, members);
  world.chart_count = static_cast<std::uint32_t>(atlas.charts.size());
  world.chart_pages.assign(atlas.charts.size() + 1, no_index);
  for (const Member& member : members) {
    if (member.placement == nullptr || scene.instances[member.instance].lod != lod) continue;
    for (std::uint32_t i = 0, chart = member.placement->first_chart; i < member.mesh->chart_count; ++i, ++chart)
      world.chart_pages[chart] = atlas.charts[chart].page;
  }

  for (Member& member : members) {
    member.to_stored = scene.instances[member.instance].to_world;
    member.to_stored[3] -= glm::dvec4(world.origin, 0);
  }
  instance_repeats(members, world);
  check_stored_size(scene, members);

  const std::vector<Offsets> offsets = lay_out(scene, members, world);
  const Offsets& end = offsets.back();
  world.positions.resize(end.vertex);
  world.normals.resize(end.vertex);
  world.page_places.resize(end.vertex);
  if (std::ranges::any_of(scene.materials,
                          [](const Material& material) { return material.normal_texture.has_value(); }))
    world.normal_uvs.resize(end.vertex);
  world.triangles.resize(end.triangle);
  world.charts.resize(end.triangle);
  world.extras.resize(end.extras);
  parallel_for(members.size(), 1, [&](std::size_t i) {
    place_vertices(scene, members[i], offsets[i].vertex, world);
    place_triangles(scene, atlas, members[i], offsets[i], world);
  });
  return world;
}

}  // namespace lightkiln
