#include "lightmap/blend_pages.hpp"

#include "core/parallel.hpp"
#include "lightmap/dilate.hpp"

namespace lightkiln {

std::vector<Image<std::uint32_t>> owners_within(const Atlas& atlas, const PlotSet& plots) {
  std::vector owners(atlas.pages.size(), Image<std::uint32_t>(1, 1, no_index));
  for_each_pixel(atlas, plots, [&](std::uint32_t page, const ivec2& pixel, std::uint32_t chart) {
    if (owners[page].pixels.size() == 1) owners[page] = {atlas.pages[page].width, atlas.pages[page].height, no_index};
    owners[page].at(pixel.x, pixel.y) = chart;
  });
  return owners;
}

void blend_pages(std::vector<LightmapPage> traced, const TexelMap& map, const Atlas& atlas, const PlotSet& plots,
                 const Fade& fade, std::vector<LightmapPage>& pages) {
  std::vector<std::vector<Image<vec3>*>> sources(pages.size());
  std::vector<std::vector<Image<vec3>*>> targets(pages.size());
  for_each_pixel(atlas, plots, [&](std::uint32_t page, const ivec2& pixel, std::uint32_t) {
    const float share = fade.shares[map.index(page, pixel)];
    if (share <= 0) return;
    if (targets[page].empty()) {
      sources[page] = traced[page].images();
      targets[page] = pages[page].images();
    }
    for (std::size_t k = 0; k < targets[page].size(); ++k) {
      vec3& light = targets[page][k]->at(pixel.x, pixel.y);
      light = mix(light, sources[page][k]->at(pixel.x, pixel.y), share);
    }
  });
  parallel_for(pages.size(), 1, [&](std::size_t page) {
    for (std::size_t k = 0; k + pages[page].debug.size() < targets[page].size(); ++k)
      PageFiller(atlas.pages[page], *targets[page][k]).fill_background();
  });
}

void fit_pages(const Atlas& atlas, std::vector<LightmapPage>& pages) {
  while (pages.size() < atlas.pages.size()) {
    const Image<std::uint32_t>& owners = atlas.pages[pages.size()];
    LightmapPage page = pages[0];
    for (Image<vec3>* image : page.images()) *image = {owners.width, owners.height, vec3(0)};
    pages.push_back(std::move(page));
  }
  pages.resize(atlas.pages.size());
}

}  // namespace lightkiln
