#include "lightmap/rasterize.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

using shader::RasterBlock;

constexpr int block_side = shader::raster_block_side;

void add_blocks(const shader::Facet& facet, std::uint32_t index, const ivec2& page_size, const PlotSet* only,
                std::uint32_t chart, std::vector<RasterBlock>& blocks) {
  const std::array corners{facet.corner0, facet.corner1, facet.corner2};
  Bounds<vec2> bounds;
  for (const vec2& corner : corners) bounds.grow(corner);
  const ivec2 last = (page_size - 1) / block_side;
  const ivec2 low = clamp(ivec2(bounds.low) / block_side, ivec2(0), last);
  const ivec2 high = clamp(ivec2(bounds.high) / block_side, ivec2(0), last);
  for (int y = low.y; y <= high.y; ++y) {
    ivec2 columns(low.x, high.x);
    if (high.x - low.x > 1) {
      const Bounds<vec2> span =
          clip_to_band(corners, static_cast<float>(y * block_side), static_cast<float>((y + 1) * block_side));
      if (span.empty()) continue;
      columns = clamp(ivec2(span.low.x - 0.5F, span.high.x + 0.5F) / block_side, low.x, high.x);
    }
    for (int x = columns.x; x <= columns.y; ++x) {
      if (only != nullptr && !only->has({chart, {x, y}})) continue;
      blocks.push_back(
          {index, static_cast<std::uint32_t>(x * block_side) | static_cast<std::uint32_t>(y * block_side) << 16U});
    }
  }
}

/// The blocks of all facets, page by page.
class PageBlocks {
 public:
  PageBlocks(Device& device, std::span<const shader::Facet> facets, std::span<const PageRows> pages,
             const PlotSet* only, std::span<const std::uint32_t> charts)
      : device_(device), pages_(pages) {
    std::vector<std::vector<RasterBlock>> of_page(pages.size());
    for (std::uint32_t i = 0; i < facets.size(); ++i) {
      const std::uint32_t chart = only != nullptr ? charts[facets[i].triangle & ~shader::hit_back_face] : 0;
      if (facets[i].page_top == shader::none || (only != nullptr && !only->has_chart(chart))) continue;
      const auto page = std::ranges::lower_bound(pages, facets[i].page_top, {}, &PageRows::top);
      add_blocks(facets[i], i, page->size, only, chart, of_page[page - pages.begin()]);
    }
    for (const std::vector<RasterBlock>& own : of_page) blocks_.push_back(device.upload(buffer::raster_blocks, own));
  }

  void run(Pass<shader::RasterPage> pass) const {
    for (std::size_t page = 0; page < pages_.size(); ++page) {
      device_.bind(buffer::raster_blocks, blocks_[page]);
      device_.run(pass, blocks_[page].size, {pages_[page].size});
    }
  }

 private:
  Device& device_;
  std::span<const PageRows> pages_;
  std::vector<Array<RasterBlock>> blocks_;
};

}  // namespace

Texels rasterize(Device& device, std::span<const shader::Facet> facets, std::vector<PageRows> pages, Normals normals,
                 const PlotSet* only, std::span<const std::uint32_t> charts) {
  Texels made{device, std::move(pages)};
  // A spare column keeps each row's last texel from being the neighbour of the next one's first.
  made.grid.width = 1 + std::ranges::max(made.pages, {}, [](const PageRows& page) { return page.size.x; }).size.x;
  const std::size_t pixels = std::size_t{made.grid.width} * (made.pages.back().top + made.pages.back().size.y);
  made.grid.pixels = static_cast<std::uint32_t>(pixels);
  made.grid.is_smooth = normals == Normals::smooth ? 1 : 0;
  made.held_grid = device.upload(buffer::texel_grid, {&made.grid, 1});
  made.facets = device.upload(buffer::facets, facets);
  made.texels = device.allocate(buffer::texels, pixels);

  const PageBlocks blocks(device, facets, made.pages, only, charts);
  {
    const Array<shader::Coverage> coverage = device.allocate_filled(buffer::coverage, pixels, shader::none);
    blocks.run(pass::rasterize);
    device.run(pass::make_texels, pixels);
  }
  const Array<std::uint32_t> mixed = made.choose(shader::choose_mixed);
  made.point_facets =
      device.allocate_filled(buffer::point_facets, mixed.size * shader::points_per_receiver, shader::none);
  device.run(pass::number_mixed, mixed.size);
  blocks.run(pass::rasterize_mixed);
  made.sites = device.allocate(buffer::texel_sites, pixels);
  device.run(pass::find_sites, pixels);
  return made;
}

}  // namespace lightkiln
