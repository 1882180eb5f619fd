#include "lightmap/links.hpp"

#include <utility>

#include "backend/survey.hpp"
#include "core/disjoint_sets.hpp"

namespace lightkiln {

Array<Links> link_neighbours(const Texels& texels) {
  texels.bind();
  Array<Links> links = texels.device.allocate_filled(buffer::links, texels.grid.pixels, shader::none);
  survey(texels.device, links.size, 2, pass::aim_at_neighbours, pass::link_neighbours);
  return links;
}

Patches find_patches(std::span<const shader::Texel> texels, std::span<const Links> links) {
  // Most texels only go on with the run of the one before them, so the sets are of runs.
  Patches patches{std::vector<std::uint32_t>(links.size(), no_index)};
  std::vector<std::uint32_t>& run_of = patches.of_pixel;
  std::uint32_t runs = 0;
  for (std::uint32_t i = 0; i < links.size(); ++i) {
    if (is_empty(texels[i])) continue;
    run_of[i] = links[i].to[2] != shader::none && linked_texel(links[i].to[2]) + 1 == i ? runs - 1 : runs++;
  }
  DisjointSets sets(runs);
  uvec2 last(no_index);
  for (std::uint32_t i = 0; i < links.size(); ++i) {
    for (const std::uint32_t link : links[i].to) {
      if (linked_texel(link) >= i) continue;
      const uvec2 pair(run_of[i], run_of[linked_texel(link)]);
      if (pair.x != pair.y && std::exchange(last, pair) != pair) sets.join(pair.x, pair.y);
    }
  }
  std::vector<std::uint32_t> patch_of_run(runs);
  for (std::uint32_t run = 0; run < runs; ++run) {
    const std::uint32_t first = sets.first_of(run);
    patch_of_run[run] = first == run ? static_cast<std::uint32_t>(patches.count++) : patch_of_run[first];
  }
  for (std::uint32_t& run : run_of)
    run = run == no_index ? static_cast<std::uint32_t>(patches.count) : patch_of_run[run];
  ++patches.count;
  return patches;
}

}  // namespace lightkiln
