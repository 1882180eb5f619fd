#include "lightmap/links.hpp"

#include "core/disjoint_sets.hpp"
#include "lightmap/sight.hpp"

namespace lightkiln {
namespace {

/// The neighbour on the page, unless the two only lie together there, as across a slit in their chart.
std::uint32_t candidate(const TexelMap& map, const Texel& texel, int direction) {
  const std::uint32_t index = map.neighbour(texel, link_steps[direction]);
  if (index == no_index) return no_index;
  const Texel& other = map.texels[index];
  const bool together = distance(texel.middle.origin, other.middle.origin) < 3 * std::max(texel.size, other.size);
  return together && texel.covered == other.covered ? index : no_index;
}

}  // namespace

Links link_neighbours(const Stage& stage, const TexelMap& map) {
  Links links(map.texels.size(), uvec4(kernel::none));
  cast_for_each(
      stage, map.texels.size(), 2,
      [&](std::size_t i, kernel::Ray* rays) {
        const Texel& texel = map.texels[i];

        std::size_t count = 0;
        for (const int direction : {0, 1}) {
          const std::uint32_t other = candidate(map, texel, direction);
          if (other != no_index) rays[count++] = skim(texel.middle, map.texels[other].middle, texel.size);
        }
        return count;
      },
      [&](std::size_t i, std::span<const kernel::Hit> hits) {
        auto hit = hits.begin();
        for (const int direction : {0, 1}) {
          const std::uint32_t other = candidate(map, map.texels[i], direction);
          if (other == no_index || is_obstacle(*map.world, *hit++, map.texels[i].chart)) continue;
          connect(links, static_cast<std::uint32_t>(i), direction, other, direction);
        }
      });
  return links;
}

std::vector<std::uint32_t> find_patches(const Links& links) {
  DisjointSets patches(links.size());
  for (std::uint32_t texel = 0; texel < links.size(); ++texel) {
    for (int k = 0; k < 4; ++k) {
      if (links[texel][k] != kernel::none && linked_texel(links[texel][k]) < texel)
        patches.join(texel, linked_texel(links[texel][k]));
    }
  }
  std::vector<std::uint32_t> firsts(links.size());
  for (std::uint32_t texel = 0; texel < firsts.size(); ++texel) firsts[texel] = patches.first_of(texel);
  return firsts;
}

}  // namespace lightkiln
