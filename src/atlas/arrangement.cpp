#include "atlas/arrangement.hpp"

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

std::vector<PackItem> items_of(const std::vector<BitGrid>& footprints) {
  std::vector<PackItem> items;
  for (const BitGrid& footprint : footprints) items.push_back({&footprint});
  return items;
}

/// The squares of `step` cells that a footprint touches, and `rings` more around them.
BitGrid coarsened(const BitGrid& footprint, int step, int rings) {
  BitGrid result((footprint.size() + step - 1) / step + 2 * rings);
  footprint.for_each([&](int x, int y) {
    for (int row = y / step; row <= y / step + 2 * rings; ++row)
      result.add_run(x / step, x / step + 2 * rings + 1, row);
  });
  return result;
}

/// Calls `visit` with each cell that a footprint takes at a spot.
template <class Visit>
void for_each_cell(const BitGrid& footprint, const Spot& spot, const Visit& visit) {
  footprint.for_each([&](int x, int y) { visit(ivec2(spot.locate(vec2(x, y) + 0.5F, footprint.size()))); });
}

}  // namespace

Arrangement::Arrangement(const Scene& scene, std::span<const UnwrappedMesh> meshes, std::span<const Family> families,
                         double texels_per_meter, const PackingGrid& grid, const BlockLayout& blocks)
    : meshes_(meshes),
      families_(families),
      grid_(grid),
      blocks_(blocks),
      step_(std::lcm(blocks.block, grid.cell) / grid.cell),
      shaped_(families.size()) {
  parallel_for(families.size(), 1, [&](std::size_t i) {
    const Family& family = families[i];
    shaped_[i].charts = shape_charts(meshes[family.mesh], family.to_metres * (texels_per_meter / grid.cell),
                                     family.chart_scales, grid.rings, grid.max_chart_side());
    if (blocks.block == 1) return;
    for (const BitGrid& footprint : shaped_[i].charts.footprints)
      shaped_[i].aligned.push_back(coarsened(footprint, step_, blocks.for_pvrtc ? 1 : 0));
  });
  list_items(scene);
}

void Arrangement::list_items(const Scene& scene) {
  parallel_for(shaped_.size(), 1, [&](std::size_t i) {
    Shaped& shaped = shaped_[i];
    if (families_[i].instances.size() == 1) return;
    Packing block = lightkiln::pack(items_of(shaped.packed()), grid_.max_side / step_);
    if (block.pages.size() != 1) return;
    shaped.block = BitGrid(block.pages[0]);
    shaped.in_block = std::move(block.spots);
    for (std::size_t chart = 0; chart < shaped.in_block.size(); ++chart) {
      for_each_cell(shaped.packed()[chart], shaped.in_block[chart],
                    [&](const ivec2& cell) { shaped.block.add_bits(cell.x, cell.y, 1); });
    }
  });
  for (std::size_t i = 0; i < families_.size(); ++i) {
    shaped_[i].first_item = items_.size();
    const std::vector<PackItem> own =
        shaped_[i].in_block.empty() ? items_of(shaped_[i].packed()) : std::vector{PackItem{&shaped_[i].block, false}};
    for (const std::uint32_t instance : families_[i].instances) {
      for (const PackItem& item : own) items_.push_back({item.shape, item.may_turn, scene.instances[instance].node});
    }
  }
}

Packing Arrangement::pack() const {
  return (blocks_.as_array ? pack_as_array : lightkiln::pack)(items_, grid_.max_side / step_);
}

double Arrangement::texels() const {
  double total = 0;
  for (const PackItem& item : items_) total += static_cast<double>(item.shape->count());
  return total * std::pow(step_ * grid_.cell, 2);
}

Spot Arrangement::spot_of(const Packing& packing, const Shaped& shaped, std::size_t member, std::size_t chart) const {
  if (shaped.in_block.empty())
    return packing.spots[shaped.first_item + member * shaped.charts.footprints.size() + chart];
  const Spot& block = packing.spots[shaped.first_item + member];
  return {block.page, block.corner + shaped.in_block[chart].corner, shaped.in_block[chart].turns};
}

void Arrangement::place_instance(const Packing& packing, std::size_t family, std::size_t member, Placement& placement,
                                 Atlas& atlas) const {
  const Shaped& shaped = shaped_[family];
  const UnwrappedMesh& mesh = meshes_[families_[family].mesh];
  const auto cells_of = [&](const Spot& spot) {
    return vec2(atlas.pages[spot.page].width, atlas.pages[spot.page].height) / static_cast<float>(grid_.cell);
  };
  placement.uv.resize(mesh.places.size());
  for (std::uint32_t chart = 0; chart < mesh.charted.chart_count; ++chart) {
    const Spot spot = spot_of(packing, shaped, member, chart);
    // From the footprint's cells to the page's.
    const Spot fine{spot.page, spot.corner * step_, spot.turns};
    const auto locate = [&](const vec2& place) {
      return fine.locate(place + static_cast<float>(blocks_.for_pvrtc ? step_ : 0),
                         shaped.packed()[chart].size() * step_);
    };
    const vec2 origin = locate(vec2(0));
    atlas.charts[placement.first_chart + chart] = {
        spot.page, {locate({1, 0}) - origin, locate({0, 1}) - origin, origin * static_cast<float>(grid_.cell)}};
    for (std::uint32_t vertex = mesh.first_vertex[chart]; vertex < mesh.first_vertex[chart + 1]; ++vertex) {
      placement.uv[vertex] = locate(shaped.charts.places[vertex]) / cells_of(spot);
    }
    shaped.charts.footprints[chart].for_each([&](int column, int row) {
      const ivec2 cell = locate(vec2(column, row) + 0.5F);
      for (int y = 0; y < grid_.cell; ++y) {
        std::fill_n(&atlas.pages[spot.page].at(cell.x * grid_.cell, cell.y * grid_.cell + y), grid_.cell,
                    placement.first_chart + chart);
      }
    });
  }
  std::fill(placement.uv.begin() + mesh.first_vertex.back(), placement.uv.end(), placement.uv[0]);
  if (shaped.in_block.empty() || member == 0) return;
  const Spot& first = packing.spots[shaped.first_item];
  const Spot& own = packing.spots[shaped.first_item + member];
  placement.scale = cells_of(first) / cells_of(own);
  placement.offset = vec2((own.corner - first.corner) * step_) / cells_of(own);
}

ivec2 Arrangement::page_size(const ivec2& squares) const {
  // Whole blocks of 4 x 4, for compressed formats.
  const ivec2 size = (squares * step_ * grid_.cell + 3) / 4 * 4;
  return blocks_.for_pvrtc ? ivec2(static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::max(size.x, size.y)))))
                           : size;
}

double Arrangement::pixels(const Packing& packing) const {
  double total = 0;
  for (const ivec2& squares : packing.pages) total += static_cast<double>(page_size(squares).x) * page_size(squares).y;
  return total;
}

Atlas Arrangement::place(const Packing& packing) const {
  Atlas atlas;
  for (const ivec2& squares : packing.pages)
    atlas.pages.emplace_back(page_size(squares).x, page_size(squares).y, no_index);

  struct Member {
    std::uint32_t instance;
    std::size_t family;
    std::size_t index;
  };
  std::vector<Member> members;
  for (std::size_t family = 0; family < families_.size(); ++family) {
    for (std::size_t i = 0; i < families_[family].instances.size(); ++i)
      members.push_back({families_[family].instances[i], family, i});
  }
  std::ranges::sort(members, {}, &Member::instance);
  std::vector<std::uint32_t> first_placement(families_.size());
  for (const Member& member : members) {
    const auto own = static_cast<std::uint32_t>(atlas.placements.size());
    if (member.index == 0) first_placement[member.family] = own;
    const std::uint32_t mesh = families_[member.family].mesh;
    atlas.placements.push_back({member.instance,
                                mesh,
                                static_cast<std::uint32_t>(atlas.charts.size()),
                                {},
                                shaped_[member.family].in_block.empty() ? own : first_placement[member.family]});
    atlas.charts.resize(atlas.charts.size() + meshes_[mesh].charted.chart_count);
  }
  parallel_for(members.size(), 1, [&](std::size_t i) {
    place_instance(packing, members[i].family, members[i].index, atlas.placements[i], atlas);
  });
  return atlas;
}

}  // namespace lightkiln
