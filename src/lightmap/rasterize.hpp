// From facets to the texels that they cover or touch.
#pragma once

#include "lightmap/plot.hpp"
#include "lightmap/texels.hpp"

namespace lightkiln {

enum class Normals { of_faces, smooth };

/// The facets' triangles are those of the scene on `device`. The result is bound. With `only`, pixels of other plots
/// stay empty; `charts` then has the chart of each triangle.
Texels rasterize(Device& device, std::span<const shader::Facet> facets, std::vector<PageRows> pages, Normals normals,
                 const PlotSet* only = nullptr, std::span<const std::uint32_t> charts = {});

}  // namespace lightkiln
