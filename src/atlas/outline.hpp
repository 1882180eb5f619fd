// The outline of a flat chart, and whether the chart overlaps or crowds itself.
#pragma once

#include <span>
#include <vector>

#include "atlas/topology.hpp"

namespace lightkiln {

/// The edges where a flattened patch ends or is cut open. `inside` tells its triangles from others.
template <class Inside>
std::vector<std::uint32_t> outline_of(const Topology& topology, const Patch& patch, std::span<const dvec2> places,
                                      const Inside& inside) {
  std::vector<std::uint32_t> edges;
  for (const std::uint32_t triangle : patch) {
    for (std::uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; ++edge) {
      const std::uint32_t twin = topology.twin[edge];
      if (twin == no_index || !inside(twin / 3) || places[edge] != places[next_corner(twin)] ||
          places[next_corner(edge)] != places[twin]) {
        edges.push_back(edge);
      }
    }
  }
  return edges;
}

/// Whether a connected patch without flips lies on itself, which it does just if its outline does, or it is closed
/// and has none.
bool overlaps_itself(const Topology& topology, const Patch& patch, std::span<const std::uint32_t> outline,
                     std::span<const dvec2> places);

/// Whether parts that are far apart in space come close enough in the plane to share texels.
bool crowds_itself(const Topology& topology, std::span<const std::uint32_t> outline, std::span<const dvec2> places);

}  // namespace lightkiln
