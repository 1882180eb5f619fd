#include "lightmap/seams.hpp"

#include <bit>
#include <cmath>

#include "core/parallel.hpp"
#include "lightmap/sight.hpp"

namespace lightkiln {
namespace {

/// Both sides of a seam are walked, so it gets twice this many points a texel.
constexpr float points_per_texel = 1.5F;
/// How far past the border, and above and below the face, the rays feel, in texels.
constexpr float feel = 0.02F;
/// Light on normals further apart than about 14 degrees differs by design.
constexpr float min_normal_agreement = 0.97F;

/// A point on the border of a chart.
struct BorderPoint {
  std::uint32_t facet = 0;
  int edge = 0;
  float along = 0;
};

std::uint64_t edge_key(const vec2& from, const vec2& to, std::uint32_t page) {
  const auto mixed = [](std::uint64_t x) { return (x ^ (x >> 29U)) * 0xBF58476D1CE4E5B9U; };
  const std::uint64_t a = std::bit_cast<std::uint64_t>(from);
  const std::uint64_t b = std::bit_cast<std::uint64_t>(to);
  return mixed(mixed(mixed(std::min(a, b)) + page) + std::max(a, b)) | 1U;
}

/// Points along the edges that only one of `facets` has. An edge whose twin lies outside the run passes for a border,
/// and is dropped later when it turns out to lead nowhere.
std::vector<BorderPoint> border_points(const std::vector<Facet>& facets, std::size_t begin, std::size_t end) {
  struct Entry {
    std::uint64_t key = 0;
    std::uint32_t uses = 0;
  };
  std::vector<Entry> table(std::bit_ceil(4 * (end - begin)));
  std::vector<const Entry*> entries;
  for (std::size_t facet = begin; facet < end; ++facet) {
    for (int edge = 0; edge < 3; ++edge) {
      const std::uint64_t key =
          edge_key(facets[facet].corners[edge], facets[facet].corners[(edge + 1) % 3], facets[facet].page);
      std::size_t slot = (key >> 32U) & (table.size() - 1);
      while (table[slot].key != 0 && table[slot].key != key) slot = (slot + 1) & (table.size() - 1);
      table[slot] = {key, table[slot].uses + 1};
      entries.push_back(&table[slot]);
    }
  }
  std::vector<BorderPoint> points;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto facet = static_cast<std::uint32_t>(begin + i / 3);
    if (entries[i]->uses != 1 || facets[facet].page == no_index) continue;
    const int edge = static_cast<int>(i % 3);
    const float wanted =
        distance(facets[facet].corners[edge], facets[facet].corners[(edge + 1) % 3]) * points_per_texel;
    // Rounding at random gives a border of many short edges its share too.
    const auto count = static_cast<int>(wanted + kernel::to_unit(static_cast<std::uint32_t>(entries[i]->key >> 16U)));
    // Off-centre, so that the points of the other side, which runs the other way, fall between these.
    for (int k = 0; k < count; ++k)
      points.push_back({facet, edge, (static_cast<float>(k) + 0.25F) / static_cast<float>(count)});
  }
  return points;
}

std::vector<BorderPoint> all_border_points(const std::vector<Facet>& facets) {
  constexpr std::size_t run = 8192;
  std::vector<std::vector<BorderPoint>> runs((facets.size() + run - 1) / run);
  parallel_for(runs.size(), 1, [&](std::size_t i) {
    runs[i] = border_points(facets, i * run, std::min((i + 1) * run, facets.size()));
  });
  std::vector<BorderPoint> points;
  for (const auto& part : runs) points.insert(points.end(), part.begin(), part.end());
  return points;
}

/// A border point in the world and on its page.
struct Crossing {
  Site site;
  vec3 outward;
  vec2 place;
  float texel_size;

  Crossing(const TexelMap& map, const BorderPoint& point) {
    const Facet& facet = map.facets[point.facet];
    const FacetFrame frame = map.frame(point.facet);
    const int next = (point.edge + 1) % 3;
    vec3 weights(0);
    weights[point.edge] = 1 - point.along;
    weights[next] = point.along;
    const auto corners = map.world->corners(facet.triangle);
    site = frame.site({weights.y, weights.z});
    site.origin = mix(corners[point.edge], corners[next], point.along);
    const vec3 across = cross(corners[next] - corners[point.edge], site.face_normal);
    outward = dot(across, across) > 0 ? normalize(across) : kernel::any_tangent(site.face_normal);
    place = mix(facet.corners[point.edge], facet.corners[next], point.along);
    texel_size = frame.texel_size();
  }
};

/// One side of a seam, for a step `across` it on the page; `inward` is 1 if that step leads into the facet, else -1.
SeamPoint::Side side_of(const TexelMap& map, std::uint32_t facet, const vec2& place, const vec2& across, float inward) {
  const int direction = std::abs(across.x) > std::abs(across.y) ? (across.x > 0 ? 0 : 2) : (across.y > 0 ? 1 : 3);
  const vec2 inside = place + vec2(link_steps[direction]) * (inward * 0.01F);
  return {place, map.find(map.facets[facet].page, map.world->charts[facet], ivec2(floor(inside))), direction};
}

/// Leaves `seam` without texels if the hit is not the same surface going on.
void join(const TexelMap& map, const BorderPoint& point, const kernel::Hit& hit, SeamPoint& seam) {
  if (hit.triangle == kernel::none || (hit.triangle & kernel::hit_back_face) != 0 ||
      map.facets[hit.triangle].page == no_index)
    return;
  const Crossing crossing(map, point);
  const FacetFrame beyond = map.frame(hit.triangle);
  if (dot(beyond.site(hit.barycentric).normal, crossing.site.normal) < min_normal_agreement) return;
  const auto& [a, b, c] = map.facets[hit.triangle].corners;
  const vec2 place = a + (b - a) * hit.barycentric.x + (c - a) * hit.barycentric.y;
  if (map.world->charts[hit.triangle] == map.world->charts[point.facet] && distance(place, crossing.place) < 0.25F)
    return;
  const SeamPoint found{
      {side_of(map, point.facet, crossing.place, map.frame(point.facet).page_step(crossing.outward), -1),
       side_of(map, hit.triangle, place, beyond.page_step(crossing.outward), 1)}};
  const auto usable = [&](const SeamPoint::Side& side) {
    return side.texel != no_index && !map.texels[side.texel].covered;
  };
  if (std::ranges::all_of(found.sides, usable)) seam = found;
}

}  // namespace

std::vector<SeamPoint> find_seams(const Stage& stage, const TexelMap& map) {
  const std::vector<BorderPoint> points = all_border_points(map.facets);
  std::vector<SeamPoint> seams(points.size());
  const auto is_void = [](const SeamPoint& seam) { return seam.sides[0].texel == no_index; };
  cast_for_each(
      stage, points.size(), 1,
      [&](std::size_t i, kernel::Ray* ray) {
        const Crossing crossing(map, points[i]);
        const float step = feel * crossing.texel_size;
        const vec3 up = crossing.site.face_normal;
        *ray = {crossing.site.origin + (crossing.outward + 2.F * up) * step, 4 * step, -up, 0};
        return 1;
      },
      [&](std::size_t i, std::span<const kernel::Hit> hit) { join(map, points[i], hit[0], seams[i]); },
      kernel::mode_solid);
  std::erase_if(seams, is_void);

  // From middle to middle, since a wall on the seam may be thinner than the texels beside it.
  const auto texel_of = [&](std::size_t i, int side) -> const Texel& { return map.texels[seams[i].sides[side].texel]; };
  cast_for_each(
      stage, seams.size(), 1,
      [&](std::size_t i, kernel::Ray* ray) {
        const Texel& first = texel_of(i, 0);
        const Texel& second = texel_of(i, 1);
        // Higher than within a chart, to clear the step between two objects that are not quite level.
        *ray = skim(first.middle, second.middle, 3 * std::min(first.size, second.size));
        return 1;
      },
      [&](std::size_t i, std::span<const kernel::Hit> hit) {
        if (is_obstacle(*map.world, hit[0], texel_of(i, 0).chart, texel_of(i, 1).chart)) seams[i] = {};
      });
  std::erase_if(seams, is_void);
  return seams;
}

void link_across(const std::vector<SeamPoint>& seams, Links& links) {
  for (const SeamPoint& seam : seams) {
    const auto& [from, to] = seam.sides;
    if (from.texel == to.texel || links[from.texel][from.direction] != kernel::none) continue;
    if (links[to.texel][opposite(to.direction)] == kernel::none)
      connect(links, from.texel, from.direction, to.texel, to.direction);
  }
}

}  // namespace lightkiln
