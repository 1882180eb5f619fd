// From facets to the texels that they cover or touch.
#pragma once

#include "lightmap/texels.hpp"

namespace lightkiln {

enum class Normals { of_faces, smooth };

/// The facets' triangles are those of the scene on `device`. The result is bound.
Texels rasterize(Device& device, std::span<const shader::Facet> facets, std::vector<PageRows> pages, Normals normals);

}  // namespace lightkiln
