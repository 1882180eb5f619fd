// Carries finished light from one set of pages to another.
#pragma once

#include "atlas/atlas.hpp"
#include "lightmap/lightmap.hpp"

namespace lightkiln {

/// The pages of `from` in another arrangement of the same charts, texel for texel.
std::vector<LightmapPage> move_pages(std::vector<LightmapPage> pages, const Atlas& from, const Atlas& to);

/// Makes a cache that was laid out for `from` serve `to`.
void move_cache(CacheMap& map, const Atlas& from, const Atlas& to);

/// Takes from `other`, which has the same images, the pixels of the charts that have a page in `chart_pages`.
void overlay_pages(std::vector<LightmapPage> other, const Atlas& atlas, std::span<const std::uint32_t> chart_pages,
                   std::vector<LightmapPage>& pages);

}  // namespace lightkiln
