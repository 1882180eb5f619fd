// Lays the light of the plots that an update has traced over the pages of the bake before it.
#pragma once

#include "lightmap/fade.hpp"
#include "lightmap/lightmap.hpp"

namespace lightkiln {

/// The atlas's pages with owners only in `plots`. A page that has none of them is one pixel.
std::vector<Image<std::uint32_t>> owners_within(const Atlas& atlas, const PlotSet& plots);

/// Mixes `traced` into `pages` within `plots`, and fills the background of those that have changed.
void blend_pages(std::vector<LightmapPage> traced, const TexelMap& map, const Atlas& atlas, const PlotSet& plots,
                 const Fade& fade, std::vector<LightmapPage>& pages);

/// Gives `pages` the atlas's number of them. New ones are black, with the same images as the others.
void fit_pages(const Atlas& atlas, std::vector<LightmapPage>& pages);

}  // namespace lightkiln
