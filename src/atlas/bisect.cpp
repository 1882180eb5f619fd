#include "atlas/bisect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

/// Slivers have too little area for the limit on texels to bound their pieces.
constexpr std::size_t max_added_triangles = 1U << 22U;

/// Whether floats are fine enough there for the halves of an edge to be clearly shorter than it.
bool can_halve(const vec3& from, const vec3& to, const glm::dmat3& to_texels) {
  const dvec3 rounding = dvec3((from + to) * 0.5F) - (dvec3(from) + dvec3(to)) / 2.0;
  return length(to_texels * rounding) < length(to_texels * (dvec3(to) - dvec3(from))) / 16;
}

}  // namespace

Mesh bisect_long_edges(const Mesh& source, const glm::dmat3& to_texels, double max_length,
                       std::vector<AddedVertex>& midpoints) {
  Mesh mesh = source;
  const auto add_between = [](auto& values, std::uint32_t a, std::uint32_t b) {
    if (!values.empty()) values.push_back((values[a] + values[b]) * 0.5F);
  };
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> known;
  const auto midpoint = [&](std::uint32_t a, std::uint32_t b) {
    const auto [entry, is_new] =
        known.try_emplace(std::minmax(a, b), static_cast<std::uint32_t>(mesh.positions.size()));
    if (is_new) {
      midpoints.push_back({{a, b}});
      add_between(mesh.positions, a, b);
      add_between(mesh.normals, a, b);
      for (std::vector<vec2>& set : mesh.uv_sets) add_between(set, a, b);
    }
    return entry->second;
  };

  for (std::size_t i = 0; i < mesh.triangles.size();) {
    const uvec3 v = mesh.triangles[i];
    const auto point = [&](int k) { return dvec3(mesh.positions[v[k % 3]]); };
    const auto edge_length = [&](int k) { return length(to_texels * (point(k + 1) - point(k))); };
    const int k = std::ranges::max(std::array{0, 1, 2}, {}, edge_length);
    if (edge_length(k) <= max_length || cross(point(1) - point(0), point(2) - point(0)) == dvec3(0) ||
        !can_halve(point(k), point(k + 1), to_texels)) {
      ++i;
      continue;
    }
    if (mesh.triangles.size() - source.triangles.size() == max_added_triangles) {
      throw Error(Failure::input,
                  fmt::format("the triangles of \"{}\" are so long that cutting them to fit pages would add over {} "
                              "more; lower --texels-per-meter, or raise --atlas-size",
                              source.name, max_added_triangles));
    }
    const std::uint32_t middle = midpoint(v[k], v[(k + 1) % 3]);
    mesh.triangles[i] = {v[k], middle, v[(k + 2) % 3]};
    mesh.triangles.emplace_back(middle, v[(k + 1) % 3], v[(k + 2) % 3]);
  }
  return mesh;
}

}  // namespace lightkiln
