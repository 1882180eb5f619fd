#include "lightmap/seams.hpp"

#include <bit>
#include <cmath>

#include "backend/survey.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using shader::BorderPoint;
using shader::Facet;

/// Both sides of a seam are walked, so it gets twice this many points a texel.
constexpr float points_per_texel = 1.5F;

std::pair<vec2, vec2> ends_of(const Facet& facet, std::uint32_t edge) {
  const std::array corners{facet.corner0, facet.corner1, facet.corner2};
  return {corners[edge], corners[(edge + 1) % 3]};
}

std::uint64_t edge_key(const vec2& from, const vec2& to, std::uint32_t page) {
  const auto mixed = [](std::uint64_t x) { return (x ^ (x >> 29U)) * 0xBF58476D1CE4E5B9U; };
  const std::uint64_t a = std::bit_cast<std::uint64_t>(from);
  const std::uint64_t b = std::bit_cast<std::uint64_t>(to);
  return mixed(mixed(mixed(std::min(a, b)) + page) + std::max(a, b)) | 1U;
}

/// Points along the edges that only one of `facets` has. An edge whose twin lies outside the run passes for a border,
/// and is dropped later when it turns out to lead nowhere.
std::vector<BorderPoint> border_points(std::span<const Facet> facets, std::size_t begin, std::size_t end) {
  struct Entry {
    std::uint64_t key = 0;
    std::uint32_t uses = 0;
  };
  std::vector<Entry> table(std::bit_ceil(4 * (end - begin)));
  std::vector<const Entry*> entries;
  for (std::size_t facet = begin; facet < end; ++facet) {
    for (std::uint32_t edge = 0; edge < 3; ++edge) {
      const auto [from, to] = ends_of(facets[facet], edge);
      const std::uint64_t key = edge_key(from, to, facets[facet].page_top);
      std::size_t slot = (key >> 32U) & (table.size() - 1);
      while (table[slot].key != 0 && table[slot].key != key) slot = (slot + 1) & (table.size() - 1);
      table[slot] = {key, table[slot].uses + 1};
      entries.push_back(&table[slot]);
    }
  }
  std::vector<BorderPoint> points;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto facet = static_cast<std::uint32_t>(begin + i / 3);
    if (entries[i]->uses != 1 || facets[facet].page_top == shader::none) continue;
    const auto edge = static_cast<std::uint32_t>(i % 3);
    const auto [from, to] = ends_of(facets[facet], edge);
    const float wanted = distance(from, to) * points_per_texel;
    // Rounding at random gives a border of many short edges its share too.
    const auto count = static_cast<int>(wanted + shader::to_unit(static_cast<std::uint32_t>(entries[i]->key >> 16U)));
    // Off-centre, so that the points of the other side, which runs the other way, fall between these.
    for (int k = 0; k < count; ++k)
      points.push_back({facet, edge, (static_cast<float>(k) + 0.25F) / static_cast<float>(count)});
  }
  return points;
}

std::vector<BorderPoint> all_border_points(std::span<const Facet> facets) {
  constexpr std::size_t run = 8192;
  std::vector<std::vector<BorderPoint>> runs((facets.size() + run - 1) / run);
  parallel_for(runs.size(), 1, [&](std::size_t i) {
    runs[i] = border_points(facets, i * run, std::min((i + 1) * run, facets.size()));
  });
  std::vector<BorderPoint> points;
  for (const auto& part : runs) points.insert(points.end(), part.begin(), part.end());
  return points;
}

}  // namespace

Download<SeamPoint> find_seams(const Texels& texels, std::span<const Facet> facets) {
  Device& device = texels.device;
  texels.bind();
  const Array<BorderPoint> points = device.upload(buffer::border_points, all_border_points(facets));
  const Array<SeamPoint> seams = device.allocate(buffer::seam_points, points.size);
  device.run(survey_work(points.size, 1, [](Commands& commands, std::size_t begin, std::size_t end) {
    look(commands, begin, end, pass::aim_past_borders, pass::find_seams, {}, shader::stop_at_any);
    look(commands, begin, end, pass::aim_across_seams, pass::drop_walled_seams);
  }));
  return device.download(seams);
}

void link_across(Device& device, std::span<const SeamPoint> seams, const Array<Links>& links, std::span<Links> copy) {
  // Several points want each link and the first gets it, which the host is quicker to settle.
  std::vector<SeamPoint> linked;
  for (const SeamPoint& seam : seams) {
    const auto& [from, to] = seam.sides;
    if (from.texel == to.texel || copy[from.texel].to[from.direction] != shader::none ||
        copy[to.texel].to[shader::opposite(to.direction)] != shader::none)
      continue;
    connect(copy, from.texel, from.direction, to.texel, to.direction);
    linked.push_back(seam);
  }
  device.bind(buffer::links, links);
  const Array<SeamPoint> held = device.upload(buffer::seam_points, linked);
  device.run(pass::link_across_seams, held.size);
}

}  // namespace lightkiln
