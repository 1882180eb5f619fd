#include "lightmap/move_pages.hpp"

#include "core/parallel.hpp"
#include "lightmap/dilate.hpp"

namespace lightkiln {

std::vector<LightmapPage> move_pages(std::vector<LightmapPage> pages, const Atlas& from, const Atlas& to) {
  std::vector<std::vector<Image<vec3>*>> sources;
  for (LightmapPage& page : pages) sources.push_back(page.images());
  std::vector<LightmapPage> moved(to.pages.size());
  parallel_for(moved.size(), 1, [&](std::size_t page) {
    const Image<std::uint32_t>& owners = to.pages[page];
    moved[page] = pages[0];
    const std::vector<Image<vec3>*> targets = moved[page].images();
    for (Image<vec3>* target : targets) *target = {owners.width, owners.height, vec3(0)};
    for (ivec2 pixel(0); pixel.y < owners.height; ++pixel.y) {
      for (pixel.x = 0; pixel.x < owners.width; ++pixel.x) {
        const std::uint32_t chart = owners.at(pixel.x, pixel.y);
        if (chart == no_index) continue;
        const glm::mat3x2& here = to.charts[chart].to_page;
        const ivec2 there =
            from.charts[chart].to_page * vec3(transpose(glm::mat2(here)) * (vec2(pixel) + 0.5F - here[2]), 1);
        for (std::size_t k = 0; k < targets.size(); ++k)
          targets[k]->at(pixel.x, pixel.y) = sources[from.charts[chart].page][k]->at(there.x, there.y);
      }
    }
    for (std::size_t k = 0; k + moved[page].debug.size() < targets.size(); ++k)
      PageFiller(owners, *targets[k]).fill_background();
  });
  return moved;
}

void move_cache(CacheMap& map, const Atlas& from, const Atlas& to) {
  const auto square = [](const glm::mat3x2& affine) {
    return glm::mat3(vec3(affine[0], 0), vec3(affine[1], 0), vec3(affine[2], 1));
  };
  for (std::size_t chart = 0; chart < std::min(map.rectangles.size(), to.charts.size()); ++chart) {
    glm::mat3x2& to_cells = map.rectangles[chart].to_cells;
    to_cells = to_cells * (square(from.charts[chart].to_page) * inverse(square(to.charts[chart].to_page)));
  }
}

void overlay_pages(std::vector<LightmapPage> other, const Atlas& atlas, std::span<const std::uint32_t> chart_pages,
                   std::vector<LightmapPage>& pages) {
  if (pages.empty()) {
    pages = std::move(other);
    return;
  }
  for (std::size_t page = 0; page < atlas.pages.size(); ++page) {
    const std::vector<std::uint32_t>& owners = atlas.pages[page].pixels;
    const std::vector<Image<vec3>*> sources = other[page].images();
    const std::vector<Image<vec3>*> targets = pages[page].images();
    for (std::size_t at = 0; at < owners.size(); ++at) {
      if (owners[at] == no_index || chart_pages[owners[at]] == no_index) continue;
      for (std::size_t k = 0; k < targets.size(); ++k) targets[k]->pixels[at] = sources[k]->pixels[at];
    }
  }
}

}  // namespace lightkiln
