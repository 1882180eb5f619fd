#include "lightmap/survey.hpp"

#include "core/parallel.hpp"
#include "lightmap/sight.hpp"

namespace lightkiln {
namespace {

using kernel::Hit;
using kernel::points_per_receiver;
using kernel::Ray;

template <class Keep>
std::vector<std::uint32_t> select_texels(const TexelMap& map, const Keep& keep) {
  std::vector<std::uint8_t> kept(map.texels.size());
  parallel_for(kept.size(), 4096, [&](std::size_t i) { kept[i] = keep(map.texels[i]); });
  std::vector<std::uint32_t> selected;
  for (std::uint32_t i = 0; i < kept.size(); ++i) {
    if (kept[i] != 0) selected.push_back(i);
  }
  return selected;
}

/// Those of `points`, one for each hit in order, whose hit passes `test`.
template <class Test>
std::uint16_t points_where(unsigned points, std::span<const Hit> hits, const Test& test) {
  unsigned passing = 0;
  for (const Hit& hit : hits) {
    if (test(hit)) passing |= points & -points;
    points &= points - 1;
  }
  return static_cast<std::uint16_t>(passing);
}

/// The texel's surface as near to one of its corners as it goes, drawn in a hair so as not to touch a wall at its edge.
Site extreme_site(const TexelMap& map, const Texel& texel, const FacetFrame& anchor_frame, const vec2& corner) {
  const std::uint32_t facet = map.facet_of(texel, texel.mixed ? nearest_point(texel.points, corner) : 0);
  const vec2 place = texel.corner() + corner;
  Site site =
      facet == map.facet_of(texel, texel.anchor) ? anchor_frame.site_at(place) : map.frame(facet).site_at(place);
  site.origin = mix(site.origin, texel.middle.origin, 0.005F);
  return site;
}

/// A side of the 4 x 4 squares of a texel.
struct SquareSide {
  ivec2 from;
  ivec2 to;
  unsigned squares;  ///< A bit for each of the one or two that have it.
};

const std::array<SquareSide, 40> square_sides = [] {
  const auto bit = [](int x, int y) { return x >= 0 && y >= 0 && x < 4 && y < 4 ? 1U << (4 * y + x) : 0; };
  std::array<SquareSide, 40> sides{};
  for (int k = 0; k < 20; ++k) {
    const int along = k % 4;
    const int line = k / 4;
    sides[k] = {{along, line}, {along + 1, line}, bit(along, line - 1) | bit(along, line)};
    sides[20 + k] = {{line, along}, {line, along + 1}, bit(line - 1, along) | bit(line, along)};
  }
  return sides;
}();

std::uint16_t squares_of(unsigned points) {
  std::uint16_t squares = 0;
  for (; points != 0; points &= points - 1) {
    const ivec2 square = texel_points[std::countr_zero(points)] * 4.F;
    squares |= 1U << (4 * square.y + square.x);
  }
  return squares;
}

/// What one point of a texel sees of the others.
struct View {
  unsigned from = 0;
  std::uint16_t seen = 0;
  std::uint16_t behind_back_faces = 0;
};

void look_around(const Stage& stage, const TexelMap& map, std::span<const std::uint32_t> texels,
                 std::span<View> views) {
  const auto others = [&](std::size_t i) { return map.texels[texels[i]].points & ~(1U << views[i].from); };
  cast_for_each(
      stage, texels.size(), points_per_receiver,
      [&](std::size_t i, Ray* rays) {
        const Texel& texel = map.texels[texels[i]];
        const Site from = map.site(texel, views[i].from);
        std::size_t count = 0;
        map.for_each_site(texel, [&](unsigned point, const Site& site, const FacetFrame&) {
          if (point != views[i].from) rays[count++] = skim(from, site, texel.size);
        });
        return count;
      },
      [&](std::size_t i, std::span<const Hit> hits) {
        const auto blocks = [&](const Hit& hit) { return is_obstacle(*map.world, hit, map.texels[texels[i]].chart); };
        views[i].seen = map.texels[texels[i]].points & ~points_where(others(i), hits, blocks);
        views[i].behind_back_faces = points_where(others(i), hits, [&](const Hit& hit) {
          return blocks(hit) && (hit.triangle & kernel::hit_back_face) != 0;
        });
      });
}

}  // namespace

void find_covered_points(const Stage& stage, TexelMap& map, float gap) {
  // The anchor's lift understates that of the texel's other points.
  constexpr float lift_margin = 2;
  std::vector<float> lifts(map.texels.size());
  cast_for_each(
      stage, map.texels.size(), 1,
      [&](std::size_t i, Ray* ray) {
        const Site& site = map.texels[i].middle;
        lifts[i] = site.lift * lift_margin;
        *ray = {site.origin, std::max(gap * map.texels[i].size, lifts[i]), site.face_normal, 0};
        return 1;
      },
      [&](std::size_t i, std::span<const Hit> hit) {
        Texel& texel = map.texels[i];
        if (hit[0].triangle == kernel::none) return;
        texel.covered = hit[0].distance < gap * texel.size;
        texel.lift_scale = lifts[i] > hit[0].distance ? hit[0].distance / lifts[i] : 1;
      });

  // A cover's edge runs near where the anchors disagree.
  const std::vector<std::uint32_t> at_edge = select_texels(map, [&](const Texel& texel) {
    for (int k = 0; k < 9; ++k) {
      const std::uint32_t other = map.neighbour(texel, {k % 3 - 1, k / 3 - 1});
      if (other != no_index && map.texels[other].covered != texel.covered) return true;
    }
    return false;
  });
  cast_for_each(
      stage, at_edge.size(), points_per_receiver,
      [&](std::size_t i, Ray* rays) {
        const Texel& texel = map.texels[at_edge[i]];
        std::size_t count = 0;
        map.for_each_site(texel, [&](unsigned, const Site& site, const FacetFrame&) {
          rays[count++] = {site.origin, gap * texel.size, site.face_normal, 0};
        });
        return count;
      },
      [&](std::size_t i, std::span<const Hit> hits) {
        Texel& texel = map.texels[at_edge[i]];
        const std::uint16_t open =
            points_where(texel.points, hits, [](const Hit& hit) { return hit.triangle == kernel::none; });
        texel.covered = open == 0;
        if (texel.covered || open == texel.points) return;
        texel.points = open;
        map.summarize(texel);
      });
}

void find_cut_texels(const Stage& stage, TexelMap& map) {
  cast_for_each(
      stage, map.texels.size(), 4,
      [&](std::size_t i, Ray* rays) -> std::size_t {
        const Texel& texel = map.texels[i];
        const FacetFrame frame = map.frame(map.facet_of(texel, texel.anchor));

        std::array<Site, 4> ends;
        const std::array<vec2, 4> corners{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
        for (int k = 0; k < 4; ++k) ends[k] = extreme_site(map, texel, frame, corners[k]);
        // Whatever reaches into a texel crosses its border.
        for (int k = 0; k < 4; ++k) rays[k] = skim(ends[k], ends[(k + 1) % 4], texel.size);
        return 4;
      },
      [&](std::size_t i, std::span<const Hit> hits) {
        Texel& texel = map.texels[i];
        texel.cut =
            std::ranges::any_of(hits, [&](const Hit& hit) { return is_obstacle(*map.world, hit, texel.chart); });
      });
}

std::vector<std::uint16_t> find_clear_squares(const Stage& stage, const TexelMap& map) {
  const std::vector<std::uint32_t> cut =
      select_texels(map, [](const Texel& texel) { return texel.cut && !texel.covered; });
  std::vector<std::uint16_t> clear(map.texels.size(), 0xFFFF);
  const auto for_each_side = [&](std::uint32_t texel, const auto& visit) {
    for (const SquareSide& side : square_sides) {
      if ((side.squares & clear[texel]) != 0) visit(side);
    }
  };
  cast_for_each(
      stage, cut.size(), square_sides.size(),
      [&](std::size_t i, Ray* rays) {
        const Texel& texel = map.texels[cut[i]];
        clear[cut[i]] = squares_of(texel.points);
        const FacetFrame frame = map.frame(map.facet_of(texel, texel.anchor));
        std::array<std::optional<Site>, 25> sites;
        const auto site = [&](const ivec2& corner) {
          std::optional<Site>& known = sites[corner.y * 5 + corner.x];
          return *(known ? known : known = extreme_site(map, texel, frame, vec2(corner) / 4.F));
        };
        std::size_t count = 0;
        for_each_side(
            cut[i], [&](const SquareSide& side) { rays[count++] = skim(site(side.from), site(side.to), texel.size); });
        return count;
      },
      [&](std::size_t i, std::span<const Hit> hits) {
        unsigned crossed = 0;
        const Hit* hit = hits.data();
        for_each_side(cut[i], [&](const SquareSide& side) {
          crossed |= is_obstacle(*map.world, *hit++, map.texels[cut[i]].chart) ? side.squares : 0;
        });
        clear[cut[i]] &= ~crossed;
      });
  return clear;
}

void choose_sides(const Stage& stage, TexelMap& map) {
  const std::vector<std::uint32_t> cut = select_texels(
      map, [](const Texel& texel) { return texel.cut && !texel.covered && std::popcount(texel.points) > 1; });
  std::vector<View> views;
  for (const std::uint32_t texel : cut) views.push_back({map.texels[texel].anchor});
  look_around(stage, map, cut, views);

  // An anchor that sees back faces is inside something, so a point beyond those faces gets its turn.
  std::vector<std::uint32_t> doubted;
  std::vector<View> second_views;
  for (std::size_t i = 0; i < cut.size(); ++i) {
    if (views[i].behind_back_faces == 0) continue;
    doubted.push_back(cut[i]);
    second_views.push_back({nearest_point(views[i].behind_back_faces, vec2(0.5F))});
  }
  look_around(stage, map, doubted, second_views);
  auto second = second_views.begin();
  for (View& view : views) {
    if (view.behind_back_faces == 0) continue;
    if (second->behind_back_faces == 0) view = *second;
    ++second;
  }

  parallel_for(cut.size(), 256, [&](std::size_t i) {
    Texel& texel = map.texels[cut[i]];

    texel.points = views[i].seen;
    map.summarize(texel);
  });
}

}  // namespace lightkiln
