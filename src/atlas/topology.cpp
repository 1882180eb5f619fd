#include "atlas/topology.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <span>

#include "core/twins.hpp"

namespace lightkiln {
namespace {

/// Normals further apart than about 25 degrees make a crease.
constexpr float crease_cosine = 0.9F;
/// In texels. A triangle lower than this takes any side.
constexpr double negligible_height = 1e-4;
/// Bounds the work at an edge that very many faces share.
constexpr std::size_t max_candidates = 16;

/// For each vertex, its point.
std::vector<std::uint32_t> weld(const Mesh& mesh, const glm::dmat3& to_texels, std::vector<dvec3>& points) {
  std::vector<std::uint32_t> table(std::bit_ceil(2 * mesh.positions.size()), no_index);
  std::vector<std::uint32_t> point_of(mesh.positions.size());
  for (std::uint32_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    const vec3& position = mesh.positions[vertex];
    std::size_t slot = hash_of_place(position) & (table.size() - 1);
    while (table[slot] != no_index && mesh.positions[table[slot]] != position) slot = (slot + 1) & (table.size() - 1);
    if (table[slot] == no_index) {
      table[slot] = vertex;
      point_of[vertex] = static_cast<std::uint32_t>(points.size());
      points.push_back(to_texels * (dvec3(position) - dvec3(mesh.positions[0])));
    }
    point_of[vertex] = point_of[table[slot]];
  }
  return point_of;
}

void measure_triangles(Topology& topology) {
  for (std::uint32_t corner = 0; corner < topology.point_of.size(); corner += 3) {
    const dvec3 first = topology.point(corner + 1) - topology.point(corner);
    const dvec3 second = topology.point(corner + 2) - topology.point(corner);
    const dvec3 area = cross(first, second);
    const double doubled = length(area);
    const double longest = std::sqrt(std::max(dot(first, first), dot(second, second)));
    topology.areas.push_back(doubled > 1e-12 * longest * longest ? doubled / 2 : 0);
    const bool negligible = doubled <= negligible_height * longest && doubled <= 1e-3 * longest * longest;
    topology.normals.push_back(negligible ? vec3(0) : vec3(area / doubled));
  }
}

/// Pairs the edges of `run`, which all join the same two points.
void pair_run(Topology& topology, std::span<const std::uint32_t> run) {
  const auto apex = [&](std::uint32_t edge) { return topology.point_of[next_corner(next_corner(edge))]; };
  for (std::size_t i = 0; i < run.size(); ++i) {
    std::uint32_t best = no_index;
    float best_agreement = -0.999F;  // The back of the same sheet is no neighbour.
    for (std::size_t j = i + 1; j < std::min(run.size(), i + max_candidates) && topology.twin[run[i]] == no_index;
         ++j) {
      if (topology.twin[run[j]] != no_index || topology.point_of[run[j]] == topology.point_of[run[i]]) continue;
      // Nor is a sliver's own back, which has no normal to tell it by.
      if (apex(run[j]) == apex(run[i])) continue;
      const float agreement = dot(topology.normals[run[i] / 3], topology.normals[run[j] / 3]);
      if (agreement <= best_agreement) continue;
      best_agreement = agreement;
      best = run[j];
    }
    if (best == no_index) continue;
    topology.twin[run[i]] = best;
    topology.twin[best] = run[i];
  }
}

void pair_edges(Topology& topology) {
  const auto count = static_cast<std::uint32_t>(topology.point_of.size());
  const auto lower = [&](std::uint32_t edge) {
    return std::min(topology.point_of[edge], topology.point_of[next_corner(edge)]);
  };
  const auto upper = [&](std::uint32_t edge) {
    return std::max(topology.point_of[edge], topology.point_of[next_corner(edge)]);
  };
  std::vector<std::uint32_t> ends(topology.points.size() + 1, 0);
  for (std::uint32_t edge = 0; edge < count; ++edge) ends[lower(edge) + 1] += topology.areas[edge / 3] > 0 ? 1 : 0;
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::uint32_t> edges(ends.back());
  for (std::uint32_t edge = 0; edge < count; ++edge) {
    if (topology.areas[edge / 3] > 0) edges[ends[lower(edge)]++] = edge;
  }
  topology.twin.assign(count, no_index);
  topology.crowded.assign(count, false);
  for (std::size_t point = 0, begin = 0; point < topology.points.size(); begin = ends[point++]) {
    std::span rest = std::span(edges).subspan(begin, ends[point] - begin);
    std::ranges::sort(rest, {}, [&](std::uint32_t edge) { return std::uint64_t{upper(edge)} << 32U | edge; });
    while (!rest.empty()) {
      std::size_t size = 1;
      while (size < rest.size() && upper(rest[size]) == upper(rest[0])) ++size;
      pair_run(topology, rest.first(size));
      for (const std::uint32_t edge : rest.first(size)) topology.crowded[edge] = size > 2;
      rest = rest.subspan(size);
    }
  }
}

void find_creases(const Mesh& mesh, Topology& topology) {
  const auto agree = [&](std::uint32_t a, std::uint32_t b) {
    const auto shading = [&](std::uint32_t corner) {
      return mesh.normals.empty() ? vec3(0) : mesh.normals[mesh.triangles[corner / 3][static_cast<int>(corner % 3)]];
    };
    if (shading(a) != vec3(0) && shading(b) != vec3(0)) return dot(shading(a), shading(b)) > crease_cosine;
    const vec3& first = topology.normals[a / 3];
    const vec3& second = topology.normals[b / 3];
    return first == vec3(0) || second == vec3(0) || dot(first, second) > crease_cosine;
  };
  topology.hard.assign(topology.twin.size(), false);
  for (std::uint32_t edge = 0; edge < topology.twin.size(); ++edge) {
    const std::uint32_t twin = topology.twin[edge];
    if (twin < edge)
      topology.hard[edge] = topology.hard[twin] = !agree(edge, next_corner(twin)) || !agree(next_corner(edge), twin);
  }
}

}  // namespace

void shorten_borders(const Topology& topology, const Patch& triangles, std::vector<std::uint32_t>& part_of,
                     const std::function<bool(std::uint32_t, std::uint32_t)>& may_join) {
  const auto part_across = [&](std::uint32_t edge) {
    return topology.across(edge) == no_index || topology.hard[edge] ? no_index : part_of[topology.across(edge)];
  };
  // A move only opens others beside it, and each shortens the borders, so this ends.
  Patch waiting = triangles;
  for (std::size_t next = 0; next < waiting.size(); ++next) {
    const std::uint32_t triangle = waiting[next];
    const std::uint32_t first = 3 * triangle;
    const std::array beyond{part_across(first), part_across(first + 1), part_across(first + 2)};
    // With two neighbours in one part, it has only one in its own.
    const std::uint32_t other = beyond[0] == beyond[1] || beyond[0] == beyond[2] ? beyond[0]
                                : beyond[1] == beyond[2]                         ? beyond[1]
                                                                                 : no_index;
    if (other == no_index || other == part_of[triangle] || !may_join(triangle, other)) continue;
    const auto held_by_crease = [&](std::uint32_t edge) {
      return topology.twin[edge] != no_index && topology.hard[edge];
    };
    if (held_by_crease(first) || held_by_crease(first + 1) || held_by_crease(first + 2)) continue;
    part_of[triangle] = other;
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (beyond[k] != no_index && beyond[k] != other) waiting.push_back(topology.across(first + k));
    }
  }
}

Topology build_topology(const Mesh& mesh, const glm::dmat3& to_texels) {
  Topology topology;
  const std::vector<std::uint32_t> welded = weld(mesh, to_texels, topology.points);
  topology.point_of.reserve(3 * mesh.triangles.size());
  for (const uvec3& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) topology.point_of.push_back(welded[triangle[k]]);
  }
  measure_triangles(topology);
  pair_edges(topology);
  find_creases(mesh, topology);
  return topology;
}

}  // namespace lightkiln
