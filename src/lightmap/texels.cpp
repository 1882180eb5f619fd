#include "lightmap/texels.hpp"

#include <numeric>

namespace lightkiln {

std::vector<PageRows> stack_pages(std::span<const ivec2> sizes) {
  std::vector<PageRows> pages;
  for (const ivec2& size : sizes) pages.push_back({size, pages.empty() ? 0 : pages.back().top + pages.back().size.y});
  return pages;
}

void Texels::bind() const {
  device.bind(buffer::texel_grid, held_grid);
  device.bind(buffer::facets, facets);
  device.bind(buffer::texels, texels);
  device.bind(buffer::texel_sites, sites);
  device.bind(buffer::point_facets, point_facets);
}

Array<std::uint32_t> Texels::choose(std::uint32_t kind) const {
  const Array<std::uint32_t> marks = device.allocate(buffer::marks, grid.pixels);
  device.run(pass::mark_texels, marks.size, {kind});
  const Array<std::uint32_t> runs =
      device.allocate(buffer::run_marks, (marks.size + shader::marks_per_run - 1) / shader::marks_per_run);
  device.run(pass::count_marks, runs.size);

  const Download<std::uint32_t> counts = device.download(runs);
  std::vector<std::uint32_t> starts(runs.size + 1, 0);
  std::partial_sum(counts.wait().begin(), counts.wait().end(), starts.begin() + 1);
  const Array<std::uint32_t> held_starts = device.upload(buffer::run_marks, starts);
  Array<std::uint32_t> chosen = device.allocate(buffer::chosen_texels, starts.back());
  if (chosen.size > 0) device.run(pass::list_marks, runs.size);
  return chosen;
}

}  // namespace lightkiln
