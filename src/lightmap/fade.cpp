#include "lightmap/fade.hpp"

#include <utility>

namespace lightkiln {

Fade::Fade(const TexelMap& map, std::span<const Links> links, const Atlas& atlas, const Retrace& retrace, int gutter)
    : shares(map.pixels(), -1) {
  std::vector<std::uint32_t> front;
  for_each_pixel(atlas, retrace.changed, [&](std::uint32_t page, const ivec2& pixel, std::uint32_t) {
    shares[front.emplace_back(map.index(page, pixel))] = 1;
  });
  for (int left = plot_side - 1; left > 0; --left) {
    const float share = glm::smoothstep(0.F, float{plot_side}, static_cast<float>(left));
    for (const std::uint32_t texel : std::exchange(front, {})) {
      for (const std::uint32_t link : links[texel].to) {
        if (link != shader::none && !is_traced(linked_texel(link)))
          shares[front.emplace_back(linked_texel(link))] = share;
      }
    }
  }
  open_ends = std::move(front);

  // The filter reads gutters with the texels beside them, and so it does the nearest texels that no link leads to.
  for (int ring = 0; ring < gutter; ++ring) {
    std::vector<std::pair<std::uint32_t, float>> found;
    for_each_pixel(atlas, retrace.all, [&](std::uint32_t page, const ivec2& pixel, std::uint32_t chart) {
      const std::uint32_t own = map.index(page, pixel);
      if (is_traced(own) || (ring > 0 && !is_empty(map.texels[own]))) return;
      float most = -1;
      for (int k = 0; k < 9; ++k) {
        const ivec2 other = pixel + ivec2(k % 3 - 1, k / 3 - 1);
        if (atlas.pages[page].contains(other.x, other.y) && atlas.pages[page].at(other.x, other.y) == chart)
          most = std::max(most, shares[map.index(page, other)]);
      }
      if (most >= 0) found.emplace_back(own, most);
    });
    for (const auto& [pixel, share] : found) {
      // A texel beyond a wall is traced only to tell whether light leaks from there.
      const bool is_open = !is_empty(map.texels[pixel]) && !has(map.texels[pixel], shader::texel_covered);
      shares[pixel] = is_open ? 0 : share;
      if (is_open) open_ends.push_back(pixel);
    }
  }
}

}  // namespace lightkiln
