// The world's triangles where they are drawn, for code that knows only flattened ones.
#pragma once

#include "transport/world.hpp"

namespace lightkiln {

/// The triangle of a hit on an instance, flattened as the only one of a world. Its corners are those of World::face().
World lone_triangle(const World& world, const shader::Hit& hit);

/// About `count` triangles, evenly spread over all that are drawn, as hits on their first corners.
std::vector<shader::Hit> spread_hits(const World& world, std::size_t count);

/// Points whose convex hull holds every triangle, in the scene's own coordinates.
std::vector<dvec3> enclosing_points(const World& world);

}  // namespace lightkiln
