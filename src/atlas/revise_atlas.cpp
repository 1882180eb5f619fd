#include "atlas/revise_atlas.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "atlas/pack.hpp"

namespace lightkiln {
namespace {

/// A new page has room for later edits: this many times what it is made for, and at least this side.
constexpr double room_to_grow = 2;
constexpr int least_new_side = 256;

/// Of the placements that repeated one's UVs and still share a mesh, the first becomes the source.
void find_uv_sources(Atlas& atlas, const Scene& scene) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, Placement> firsts;
  for (std::uint32_t i = 0; i < atlas.placements.size(); ++i) {
    Placement& own = atlas.placements[i];
    const Placement& first = firsts
                                 .try_emplace({own.uv_source, scene.instances[own.instance].mesh},
                                              Placement{.uv_source = i, .scale = own.scale, .offset = own.offset})
                                 .first->second;
    own.uv_source = first.uv_source;
    own.scale /= first.scale;
    own.offset -= first.offset * own.scale;
  }
}

void drop_unused_meshes(Atlas& atlas) {
  std::vector<std::uint32_t> numbers(atlas.meshes.size(), no_index);
  std::vector<ChartedMesh> used;
  for (Placement& placement : atlas.placements) {
    std::uint32_t& number = numbers[placement.charted_mesh];
    if (number == no_index) {
      number = static_cast<std::uint32_t>(used.size());
      used.push_back(std::move(atlas.meshes[placement.charted_mesh]));
    }
    placement.charted_mesh = number;
  }
  atlas.meshes = std::move(used);
}

/// The grid that charts must keep to, so that they share no block and no texel of a mip level.
struct Squares {
  int side = 1;   ///< In texels.
  int rings = 0;  ///< That must stay free round a chart.

  void mark(BitGrid& grid, const ivec2& square) const {
    const ivec2 low = max(square - rings, 0);
    const ivec2 end = min(square + rings + 1, grid.size());
    for (int y = low.y; y < end.y && low.x < end.x; ++y) grid.add_run(low.x, end.x, y);
  }
};

template <class Visit>
void for_each_owned(const Image<std::uint32_t>& owners, const Visit& visit) {
  for (ivec2 pixel(0); pixel.y < owners.height; ++pixel.y) {
    for (pixel.x = 0; pixel.x < owners.width; ++pixel.x) {
      if (const std::uint32_t chart = owners.at(pixel.x, pixel.y); chart != no_index) visit(pixel, chart);
    }
  }
}

/// A chart on its way to another atlas.
struct Cutting {
  Bounds<ivec2> bounds;  ///< Of its squares on the page that it comes from, with their rings.
  BitGrid shape;
};

std::vector<Cutting> take_cuttings(const Atlas& atlas, const Squares& squares) {
  std::vector<Cutting> cuttings(atlas.charts.size());
  for (const Image<std::uint32_t>& owners : atlas.pages)
    for_each_owned(owners,
                   [&](const ivec2& pixel, std::uint32_t chart) { cuttings[chart].bounds.grow(pixel / squares.side); });
  for (Cutting& cutting : cuttings) {
    cutting.bounds = {cutting.bounds.low - squares.rings, cutting.bounds.high + squares.rings};
    cutting.shape = BitGrid(cutting.bounds.size() + 1);
  }
  for (const Image<std::uint32_t>& owners : atlas.pages) {
    for_each_owned(owners, [&](const ivec2& pixel, std::uint32_t chart) {
      squares.mark(cuttings[chart].shape, pixel / squares.side - cuttings[chart].bounds.low);
    });
  }
  return cuttings;
}

/// In texels. Empty if an array's pages are too small.
std::optional<ivec2> new_page_size(const Atlas& atlas, std::span<const Cutting> cuttings, const Squares& squares,
                                   const AtlasOptions& options) {
  double area = 0;
  int longest = 0;
  for (const Cutting& cutting : cuttings) {
    area += static_cast<double>(cutting.shape.count()) * squares.side * squares.side;
    longest = std::max({longest, cutting.shape.size().x * squares.side, cutting.shape.size().y * squares.side});
  }
  if (options.blocks.as_array && !atlas.pages.empty()) {
    const ivec2 size(atlas.pages[0].width, atlas.pages[0].height);
    const auto fits = [&](const Cutting& cutting) {
      const ivec2 own = cutting.shape.size() * squares.side;
      return all(lessThanEqual(own, size)) || all(lessThanEqual(ivec2(own.y, own.x), size));
    };
    return std::ranges::all_of(cuttings, fits) ? std::optional(size) : std::nullopt;
  }
  const int wanted = std::max({static_cast<int>(std::sqrt(room_to_grow * area)), longest, least_new_side});
  return ivec2(std::min(static_cast<int>(std::bit_ceil(static_cast<unsigned>(wanted))), options.max_page_size / 4 * 4));
}

vec2 size_of(const Image<std::uint32_t>& page) { return {page.width, page.height}; }

}  // namespace

std::uint32_t keep_placements(Atlas& atlas, const Scene& scene, std::span<const std::uint32_t> predecessors) {
  std::vector<Placement> kept;
  std::vector<bool> stays(atlas.charts.size(), false);
  std::uint32_t chart_end = 0;
  for (std::uint32_t i = 0; i < predecessors.size(); ++i) {
    const auto earlier = std::ranges::lower_bound(atlas.placements, predecessors[i], {}, &Placement::instance);
    if (earlier == atlas.placements.end() || earlier->instance != predecessors[i]) continue;
    Placement& own = kept.emplace_back(*earlier);
    own.instance = i;
    std::fill_n(stays.begin() + own.first_chart, atlas.chart_count(own), true);
    chart_end = std::max(chart_end, own.first_chart + atlas.chart_count(own));
  }
  atlas.placements = std::move(kept);
  atlas.charts.resize(chart_end);
  for (Image<std::uint32_t>& owners : atlas.pages)
    std::ranges::replace_if(
        owners.pixels, [&](std::uint32_t chart) { return chart != no_index && !stays[chart]; }, no_index);
  find_uv_sources(atlas, scene);
  drop_unused_meshes(atlas);
  return chart_end;
}

bool add_placements(Atlas& atlas, const Atlas& more, const Scene& scene, const AtlasOptions& options) {
  const Squares squares{std::lcm(options.blocks.block, 1 << options.mip_levels), options.blocks.for_pvrtc ? 1 : 0};
  const std::vector<Cutting> cuttings = take_cuttings(more, squares);
  const std::optional<ivec2> new_size = new_page_size(atlas, cuttings, squares, options);
  if (!new_size) return false;

  std::vector<BitGrid> taken;
  for (const Image<std::uint32_t>& owners : cuttings.empty() ? std::span(atlas.pages).first(0) : atlas.pages) {
    BitGrid& grid = taken.emplace_back(ivec2(size_of(owners)) / squares.side);
    for_each_owned(owners, [&](const ivec2& pixel, std::uint32_t) { squares.mark(grid, pixel / squares.side); });
  }
  std::vector<PackItem> items(cuttings.size());
  for (const Placement& placement : more.placements) {
    for (std::uint32_t k = 0, chart = placement.first_chart; k < more.chart_count(placement); ++k, ++chart)
      items[chart] = {&cuttings[chart].shape, true, scene.instances[placement.instance].node};
  }
  const Packing packing = pack_among(items, taken, *new_size / squares.side);
  while (atlas.pages.size() < packing.pages.size()) atlas.pages.emplace_back(new_size->x, new_size->y, no_index);

  // From a place on a page of `more` to one on the chart's new page.
  const auto move = [&](std::uint32_t chart, const vec2& place) {
    const Spot& spot = packing.spots[chart];
    return Spot{spot.page, spot.corner * squares.side, spot.turns}.locate(
        place - vec2(cuttings[chart].bounds.low * squares.side), cuttings[chart].shape.size() * squares.side);
  };
  const auto first_chart = static_cast<std::uint32_t>(atlas.charts.size());
  for (std::uint32_t chart = 0; chart < more.charts.size(); ++chart) {
    const glm::mat3x2& before = more.charts[chart].to_page;
    const vec2 origin = move(chart, before[2]);
    atlas.charts.push_back(
        {packing.spots[chart].page,
         {move(chart, before[2] + before[0]) - origin, move(chart, before[2] + before[1]) - origin, origin}});
  }
  for (const Image<std::uint32_t>& owners : more.pages) {
    for_each_owned(owners, [&](const ivec2& pixel, std::uint32_t chart) {
      const ivec2 there = move(chart, vec2(pixel) + 0.5F);
      atlas.pages[packing.spots[chart].page].at(there.x, there.y) = first_chart + chart;
    });
  }

  // While the order changes, a source goes by its instance.
  for (Placement& placement : atlas.placements) placement.uv_source = atlas.placements[placement.uv_source].instance;
  for (const Placement& from : more.placements) {
    const ChartedMesh& mesh = more.meshes[from.charted_mesh];
    Placement own{from.instance, static_cast<std::uint32_t>(atlas.meshes.size()) + from.charted_mesh,
                  first_chart + from.first_chart, std::vector<vec2>(from.uv.size()), from.instance};
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      if (mesh.chart[t] == no_index) continue;
      const std::uint32_t chart = from.first_chart + mesh.chart[t];
      for (const std::uint32_t vertex : to_array(mesh.triangles[t])) {
        own.uv[vertex] = move(chart, from.uv[vertex] * size_of(more.pages[more.charts[chart].page])) /
                         size_of(atlas.pages[packing.spots[chart].page]);
      }
    }
    // The vertices of triangles without area.
    std::ranges::replace(own.uv, vec2(0), vec2(own.uv[0]));
    atlas.placements.push_back(std::move(own));
  }
  atlas.meshes.insert(atlas.meshes.end(), more.meshes.begin(), more.meshes.end());
  std::ranges::sort(atlas.placements, {}, &Placement::instance);
  std::vector<std::uint32_t> placement_of(scene.instances.size());
  for (std::uint32_t i = 0; i < atlas.placements.size(); ++i) placement_of[atlas.placements[i].instance] = i;
  for (Placement& placement : atlas.placements) placement.uv_source = placement_of[placement.uv_source];

  const auto is_free = [](std::uint32_t owner) { return owner == no_index; };
  while (!atlas.pages.empty() && std::ranges::all_of(atlas.pages.back().pixels, is_free)) atlas.pages.pop_back();
  return true;
}

}  // namespace lightkiln
