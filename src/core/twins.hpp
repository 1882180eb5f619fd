// Finds the triangles that lie back to back.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/math.hpp"

namespace lightkiln {

/// A triangle with the same corners as another, wound the other way.
struct Twin {
  std::uint32_t triangle = no_index;
  std::uint32_t first_corner = 0;  ///< The one of its corners that is the other's first.
};

/// The same for places that compare equal.
std::uint64_t hash_of_place(const vec3& place);

/// For each of `count` triangles, the first that is its twin, if any is.
std::vector<Twin> find_twins(std::size_t count, const std::function<std::array<vec3, 3>(std::uint32_t)>& corners_of);

}  // namespace lightkiln
