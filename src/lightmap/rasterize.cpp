#include "lightmap/rasterize.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using kernel::points_per_receiver;
using kernel::RasterJob;

constexpr int block = kernel::raster_block;
/// Pages are rasterized in strips of about this many texels, which bounds the device's memory.
constexpr int strip_texels = 1 << 17;
constexpr std::size_t max_jobs_at_once = 1U << 20U;

/// The jobs of one row of blocks.
using Band = std::vector<RasterJob>;

std::vector<Band> bin_facets(const std::vector<Facet>& facets, std::span<const std::uint32_t> on_page,
                             const ivec2& size) {
  const ivec2 last = (size - 1) / block;
  std::vector<Band> bands(last.y + 1);
  for (const std::uint32_t index : on_page) {
    const Facet& facet = facets[index];
    Bounds<vec2> bounds;
    for (const vec2& corner : facet.corners) bounds.grow(corner);
    const ivec2 low = clamp(ivec2(bounds.low) / block, ivec2(0), last);
    const ivec2 high = clamp(ivec2(bounds.high) / block, ivec2(0), last);
    for (int y = low.y; y <= high.y; ++y) {
      ivec2 columns(low.x, high.x);
      if (high.x - low.x > 1) {
        const Bounds<vec2> span =
            clip_to_band(facet.corners, static_cast<float>(y * block), static_cast<float>((y + 1) * block));
        if (span.empty()) continue;
        columns = clamp(ivec2(span.low.x - 0.5F, span.high.x + 0.5F) / block, low.x, high.x);
      }
      for (int x = columns.x; x <= columns.y; ++x) {
        bands[y].push_back({facet.corners[0], facet.corners[1], facet.corners[2], index,
                            static_cast<std::uint32_t>(x * block) | static_cast<std::uint32_t>(y * block) << 16U});
      }
    }
  }
  return bands;
}

/// Draws the strip's bands into the buffer `coverage`. Each batch holds whole bands, so no two write the same texel.
void draw_strip(Device& device, std::span<const Band> bands, const kernel::Params& strip) {
  const std::size_t share = std::min<std::size_t>(min_batch_capacity, max_jobs_at_once / bands.size());
  for (std::size_t drawn = 0;; drawn += share) {
    std::vector<RasterJob> jobs;
    std::vector<std::uint32_t> starts{0};
    for (const Band& band : bands) {
      if (band.size() <= drawn) continue;
      const std::span part = std::span(band).subspan(drawn, std::min(share, band.size() - drawn));
      jobs.insert(jobs.end(), part.begin(), part.end());
      starts.push_back(static_cast<std::uint32_t>(jobs.size()));
    }
    if (jobs.empty()) return;
    device.upload(buffer::raster_jobs, jobs);
    device.run({"rasterize", starts.size() - 1, [&](std::size_t band) { return starts[band]; },
                [&](Commands& commands, std::size_t begin, std::size_t end) {
                  kernel::Params params = strip;
                  params.first = starts[begin];
                  params.count = starts[end] - starts[begin];
                  commands.dispatch(Kernel::rasterize, params);
                }});
  }
}

/// Appends the texel whose points hold `entries`, unless they are all empty.
void add_texel(TexelMap& map, std::uint32_t page, const ivec2& pixel, std::span<const std::uint32_t> entries) {
  const std::uint32_t least = std::ranges::min(entries);
  if (least == kernel::none) return;
  Texel texel;
  texel.x = static_cast<std::uint16_t>(pixel.x);
  texel.y = static_cast<std::uint16_t>(pixel.y);
  texel.page = page;
  texel.sliver = (least & kernel::coverage_touch) != 0;
  texel.facets = least & ~kernel::coverage_touch;
  texel.chart = map.world->charts[map.facets[texel.facets].triangle_index()];
  for (unsigned point = 0; point < points_per_receiver; ++point) {
    if (entries[point] >= (texel.sliver ? kernel::none : kernel::coverage_touch)) continue;
    texel.points |= 1U << point;
    texel.mixed = texel.mixed || entries[point] != least;
  }
  if (texel.mixed) {
    texel.facets = static_cast<std::uint32_t>(map.point_facets.size());
    for (const std::uint32_t entry : entries) map.point_facets.push_back(entry & ~kernel::coverage_touch);
  }
  map.pages[page].at(pixel.x, pixel.y) = static_cast<std::uint32_t>(map.texels.size());
  map.texels.push_back(texel);
}

void rasterize_page(Device& device, TexelMap& map, std::uint32_t page, std::span<const std::uint32_t> on_page) {
  const ivec2 size(map.pages[page].width, map.pages[page].height);
  const std::vector<Band> bands = bin_facets(map.facets, on_page, size);
  const int strip_rows = std::max(strip_texels / size.x / block, 1) * block;
  for (int top = 0; top < size.y; top += strip_rows) {
    const int rows = std::min(strip_rows, size.y - top);
    const std::size_t points = std::size_t{points_per_receiver} * rows * size.x;
    device.reserve(buffer::coverage, points);
    device.run_pass("clear", Kernel::clear_coverage, points, {});
    draw_strip(device, std::span(bands).subspan(top / block, (rows + block - 1) / block),
               {.first_row = static_cast<std::uint32_t>(top),
                .width = static_cast<std::uint32_t>(size.x),
                .height = static_cast<std::uint32_t>(rows)});
    device.read(buffer::coverage, 0, points, [&](std::span<const std::uint32_t> entries) {
      for (int y = top; y < top + rows; ++y) {
        for (int x = 0; x < size.x; ++x, entries = entries.subspan(points_per_receiver)) {
          add_texel(map, page, {x, y}, entries.first(points_per_receiver));
        }
      }
    });
  }
}

}  // namespace

TexelMap rasterize(Device& device, const World& world, std::vector<Facet> facets, std::span<const ivec2> page_sizes,
                   bool smooth) {
  TexelMap map{&world, smooth, std::move(facets), {}, {}, {}};
  std::vector<std::vector<std::uint32_t>> on_page(page_sizes.size());
  for (std::uint32_t facet = 0; facet < map.facets.size(); ++facet) {
    if (map.facets[facet].page != no_index) on_page[map.facets[facet].page].push_back(facet);
  }
  std::size_t pixels = 0;
  for (const ivec2& size : page_sizes) pixels += map.pages.emplace_back(size.x, size.y, no_index).pixels.size();
  map.texels.reserve(pixels);
  for (std::uint32_t page = 0; page < page_sizes.size(); ++page) rasterize_page(device, map, page, on_page[page]);
  device.release(buffer::coverage);
  device.release(buffer::raster_jobs);
  parallel_for(map.texels.size(), 1024, [&](std::size_t i) { map.summarize(map.texels[i]); });
  return map;
}

}  // namespace lightkiln
