#include "transport/world.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "transport/materials.hpp"

namespace lightkiln {
namespace {

/// Where a placement's data starts in the world's arrays.
struct Offsets {
  std::uint32_t vertex = 0;
  std::uint32_t triangle = 0;
  std::uint32_t extras = no_index;
};

/// The mean vertex, which lies where the detail is even beside a huge ground plane.
dvec3 center_of_detail(const Scene& scene, const Atlas& atlas) {
  std::vector<glm::dvec4> sums(scene.meshes.size());
  parallel_for(sums.size(), 1, [&](std::size_t mesh) {
    glm::dvec4 sum(0);
    for (const vec3& position : scene.meshes[mesh].positions) sum += glm::dvec4(position, 1);
    sums[mesh] = sum;
  });
  glm::dvec4 total(0);
  for (const Placement& placement : atlas.placements) {
    const Instance& instance = scene.instances[placement.instance];
    total += instance.to_world * sums[instance.mesh];
  }
  return total.w > 0 ? dvec3(total) / total.w : dvec3(0);
}

bool needs_extras(const Mesh& mesh, const Material& material) {
  return !mesh.colors.empty() || material.emission_texture || material.transmission_texture;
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

void place_vertices(const Instance& instance, const Mesh& mesh, const ChartedMesh& charted, std::uint32_t first,
                    World& world) {
  const glm::dmat3 linear(instance.to_world);
  const dvec3 shift = dvec3(instance.to_world[3]) - world.origin;
  const glm::dmat3 to_normal = transpose(inverse(linear));
  const std::vector<vec3> positions = charted.carry(mesh.positions);
  const std::vector<vec3> normals = charted.carry(mesh.normals);
  parallel_for(positions.size(), 4096, [&](std::size_t i) {
    world.positions[first + i] = vec4(linear * dvec3(positions[i]) + shift, 0);
    const dvec3 normal = normals.empty() ? dvec3(0) : to_normal * dvec3(normals[i]);
    const double size = length(normal);
    world.normals[first + i] = size > 0 && std::isfinite(size) ? vec3(normal / size) : vec3(0);
  });
}

void place_triangles(const Scene& scene, const Atlas& atlas, const Placement& placement, Offsets at, World& world) {
  const Instance& instance = scene.instances[placement.instance];
  const Mesh& mesh = scene.meshes[instance.mesh];
  const Material& material = scene.materials[mesh.material];
  const ChartedMesh& charted = atlas.meshes[placement.charted_mesh];
  const bool mirrored = determinant(glm::dmat3(instance.to_world)) < 0;
  const std::vector<vec4> colors = charted.carry(mesh.colors);
  const std::vector<vec2> base = texture_uvs(material.base_color_texture, mesh, charted);
  const std::vector<vec2> emission = texture_uvs(material.emission_texture, mesh, charted);
  const std::vector<vec2> transmission = texture_uvs(material.transmission_texture, mesh, charted);

  for (std::size_t source = 0; source < charted.triangles.size(); ++source) {
    if (charted.chart[source] == no_index) continue;
    uvec3 v = charted.triangles[source];
    if (mirrored) std::swap(v.y, v.z);
    const std::uint32_t chart = placement.first_chart + charted.chart[source];
    const Image<std::uint32_t>& page = atlas.pages[atlas.charts[chart].page];
    for (int k = 0; k < 3; ++k) {
      world.page_places[at.vertex + v[k]] = placement.uv[v[k]] * vec2(page.width, page.height);
      if (at.extras == no_index) continue;
      world.extras[at.extras].color[k] = value_or(colors, v[k], vec4(1));
      world.extras[at.extras].uv[k] = vec4(value_or(emission, v[k], vec2(0)), value_or(transmission, v[k], vec2(0)));
    }
    world.charts[at.triangle] = chart;
    world.triangles[at.triangle++] = {v + at.vertex,
                                      mesh.material,
                                      value_or(base, v.x, vec2(0)),
                                      value_or(base, v.y, vec2(0)),
                                      value_or(base, v.z, vec2(0)),
                                      at.extras,
                                      kernel::none};
    if (at.extras != no_index) ++at.extras;
  }
}

}  // namespace

World build_world(const Scene& scene, const Atlas& atlas) {
  World world;
  world.origin = center_of_detail(scene, atlas);

  std::vector<Offsets> offsets(atlas.placements.size());
  Offsets end{0, 0, 0};
  for (const bool see_through : {false, true}) {
    world.first_see_through = end.triangle;
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      const Mesh& mesh = scene.meshes[scene.instances[atlas.placements[i].instance].mesh];
      const Material& material = scene.materials[mesh.material];
      if (is_see_through(material) != see_through) continue;
      const ChartedMesh& charted = atlas.meshes[atlas.placements[i].charted_mesh];
      const auto triangles =
          static_cast<std::uint32_t>(charted.chart.size() - std::ranges::count(charted.chart, no_index));
      offsets[i] = {end.vertex, end.triangle, needs_extras(mesh, material) ? end.extras : no_index};
      end.vertex += static_cast<std::uint32_t>(charted.source_vertex.size());
      end.triangle += triangles;
      if (offsets[i].extras != no_index) end.extras += triangles;
    }
  }

  world.positions.resize(end.vertex);
  world.normals.resize(end.vertex);
  world.page_places.resize(end.vertex);
  world.triangles.resize(end.triangle);
  world.charts.resize(end.triangle);
  world.extras.resize(end.extras);
  parallel_for(offsets.size(), 1, [&](std::size_t i) {
    const Placement& placement = atlas.placements[i];
    const Instance& instance = scene.instances[placement.instance];
    place_vertices(instance, scene.meshes[instance.mesh], atlas.meshes[placement.charted_mesh], offsets[i].vertex,
                   world);
    place_triangles(scene, atlas, placement, offsets[i], world);
  });
  return world;
}

}  // namespace lightkiln
