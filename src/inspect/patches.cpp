#include "inspect/patches.hpp"

#include <algorithm>
#include <numeric>

#include "core/disjoint_sets.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

/// Faces more than 60 degrees apart may well look into different spaces.
constexpr double min_normal_agreement = 0.5;

/// For each vertex, the first that has its position. Exporters split vertices wherever a normal or a UV jumps.
std::vector<std::uint32_t> weld(const Mesh& mesh) {
  std::vector<std::uint32_t> order(mesh.positions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t i) { return std::pair(to_array(mesh.positions[i]), i); });
  std::vector<std::uint32_t> first(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    const bool repeats = k > 0 && mesh.positions[order[k]] == mesh.positions[order[k - 1]];
    first[order[k]] = repeats ? first[order[k - 1]] : order[k];
  }
  return first;
}

struct Edge {
  std::uint64_t ends;  ///< The lower vertex, then the higher.
  std::uint32_t triangle;
  bool rises;
};

}  // namespace

std::vector<SmoothPatch> find_patches(const Mesh& mesh) {
  const std::vector<std::uint32_t> welded = weld(mesh);
  std::vector<dvec3> areas;
  std::vector<Edge> edges;
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    const uvec3 v = mesh.triangles[t];
    areas.push_back(doubled_area_vector(mesh.positions, v) / 2.0);
    for (int k = 0; k < 3 && areas.back() != dvec3(0); ++k) {
      const std::uint64_t from = welded[v[k]];
      const std::uint64_t to = welded[v[(k + 1) % 3]];
      edges.push_back({std::min(from, to) << 32U | std::max(from, to), t, from < to});
    }
  }
  std::ranges::sort(edges, {}, [](const Edge& edge) { return std::pair(edge.ends, edge.triangle); });

  // Bounds the work on an edge that a whole fan shares.
  constexpr std::size_t max_neighbours = 3;
  DisjointSets sets(mesh.triangles.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    for (std::size_t j = i + 1; j <= i + max_neighbours && j < edges.size() && edges[j].ends == edges[i].ends; ++j) {
      const dvec3& first = areas[edges[i].triangle];
      const dvec3& second = areas[edges[j].triangle];
      if (edges[i].rises != edges[j].rises &&
          dot(first, second) > min_normal_agreement * length(first) * length(second))
        sets.join(edges[i].triangle, edges[j].triangle);
    }
  }

  std::vector<SmoothPatch> patches;
  std::vector<std::size_t> patch_of(areas.size());
  for (std::uint32_t t = 0; t < areas.size(); ++t) {
    if (areas[t] == dvec3(0)) continue;
    if (sets.first_of(t) == t) {
      patch_of[t] = patches.size();
      patches.emplace_back();
    }
    SmoothPatch& patch = patches[patch_of[sets.first_of(t)]];
    patch.triangles.push_back(t);
    patch.areas.push_back((patch.areas.empty() ? 0 : patch.areas.back()) + length(areas[t]));
  }
  return patches;
}

Pieces find_pieces(const Mesh& mesh) {
  const std::vector<std::uint32_t> welded = weld(mesh);
  DisjointSets sets(welded.size());
  for (const uvec3& v : mesh.triangles) {
    sets.join(welded[v.x], welded[v.y]);
    sets.join(welded[v.x], welded[v.z]);
  }
  Pieces pieces;
  std::vector<std::uint32_t> piece_of(welded.size());
  for (std::uint32_t i = 0; i < welded.size(); ++i) {
    if (sets.first_of(i) == i) {
      piece_of[i] = static_cast<std::uint32_t>(pieces.vertices.size());
      pieces.vertices.emplace_back();
    }
    pieces.vertices[piece_of[sets.first_of(i)]].push_back(mesh.positions[i]);
  }
  for (const uvec3& v : mesh.triangles) pieces.of_triangle.push_back(piece_of[sets.first_of(welded[v.x])]);
  return pieces;
}

}  // namespace lightkiln
