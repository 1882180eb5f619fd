#pragma once

#include "lightmap/facet.hpp"

namespace lightkiln {

/// A site's normal as its material's normal map turns it, if there is one. Tangents follow the map's UVs.
vec3 mapped_normal(const World& world, std::uint32_t triangle, const Site& site);

}  // namespace lightkiln
