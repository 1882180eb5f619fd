#include "atlas/outline.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace lightkiln {
namespace {

/// In texels: less than this is rounding.
constexpr double tolerance = 1e-3;

std::uint64_t cell_key(const dvec2& cell) {
  const auto bits = [](double x) {
    return std::uint64_t{static_cast<std::uint32_t>(static_cast<std::int64_t>(std::floor(x)))};
  };
  return bits(cell.y) << 32U | bits(cell.x);
}

struct Segment {
  dvec2 from;
  dvec2 along;
  dvec3 start;
  dvec3 step;
  std::uint32_t edge;
  dvec2 apex;  ///< The third corner of its triangle.
};

Segment segment_of(const Topology& topology, std::span<const dvec2> places, std::uint32_t edge) {
  const std::uint32_t end = next_corner(edge);
  return {places[edge], places[end] - places[edge], topology.point(edge), topology.point(end) - topology.point(edge),
          edge,         places[next_corner(end)]};
}

/// Whether the ends of `b` lie clearly on opposite sides of the line of `a`.
bool straddles(const Segment& a, const Segment& b) {
  const double first = cross2(a.along, b.from - a.from);
  const double second = first + cross2(a.along, b.along);
  const double clear = tolerance * tolerance * dot(a.along, a.along);
  return first * second < 0 && first * first > clear && second * second > clear;
}

/// Whether the triangle of `b` reaches clearly past each edge of the triangle of `a`.
bool reaches_into(const Segment& a, const Segment& b) {
  const std::array corners{a.from, a.from + a.along, a.apex};
  for (int k = 0; k < 3; ++k) {
    const dvec2 edge = corners[(k + 1) % 3] - corners[k];
    const auto depth = [&](const dvec2& place) { return cross2(edge, place - corners[k]); };
    if (std::max({depth(b.from), depth(b.from + b.along), depth(b.apex)}) <= tolerance * length(edge)) return false;
  }
  return true;
}

/// How far along `a`, from 0 to 1, `b` starts in the plane; empty if it does not start on it.
std::optional<double> start_on(const Segment& a, const Segment& b) {
  const double t = std::clamp(dot(b.from - a.from, a.along) / std::max(dot(a.along, a.along), 1e-30), 0.0, 1.0);
  const dvec2 gap = a.from + a.along * t - b.from;
  return dot(gap, gap) < tolerance * tolerance ? std::optional(t) : std::nullopt;
}

/// The edges between slivers and the triangles that have width. A sliver may be flipped or hide a fold, so the rest of
/// the patch is as good as cut there.
std::vector<std::uint32_t> edges_along_slivers(const Topology& topology, const Patch& patch,
                                               std::span<const dvec2> places) {
  const auto is_sliver = [&](std::size_t t) {
    const dvec2 first = places[3 * t + 1] - places[3 * t];
    const dvec2 second = places[3 * t + 2] - places[3 * t];
    const double doubled_area = cross2(first, second);
    return doubled_area * std::abs(doubled_area) <
           16 * tolerance * tolerance * std::max(dot(first, first), dot(second, second));
  };
  std::vector<std::uint32_t> slivers;
  std::ranges::copy_if(patch, std::back_inserter(slivers), is_sliver);
  if (slivers.empty()) return {};
  std::ranges::sort(slivers);
  std::vector<std::uint32_t> edges;
  for (const std::uint32_t triangle : patch) {
    if (is_sliver(triangle)) continue;
    for (std::uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; ++edge) {
      if (std::ranges::binary_search(slivers, topology.across(edge))) edges.push_back(edge);
    }
  }
  return edges;
}

/// Whether two of the edges show that their triangles overlap. Adds to `touching` the points of those that meet in any
/// way but one following the other.
bool edges_collide(const Topology& topology, std::span<const std::uint32_t> edges, std::span<const dvec2> places,
                   std::vector<std::uint32_t>& touching) {
  std::vector<Segment> segments;
  double total = 0;
  for (const std::uint32_t edge : edges)
    total += length(segments.emplace_back(segment_of(topology, places, edge)).along);
  const double cell = std::max(2 * total / static_cast<double>(segments.size()), 8 * tolerance);

  std::vector<std::pair<std::uint64_t, std::uint32_t>> entries;
  for (std::uint32_t i = 0; i < segments.size(); ++i) {
    const int pieces = static_cast<int>(length(segments[i].along) / cell) + 1;
    for (int piece = 0; piece < pieces; ++piece) {
      const dvec2 from = segments[i].from + segments[i].along * (static_cast<double>(piece) / pieces);
      const dvec2 to = from + segments[i].along / static_cast<double>(pieces);
      const glm::i64vec2 low(floor((min(from, to) - tolerance) / cell));
      const glm::i64vec2 high(floor((max(from, to) + tolerance) / cell));
      for (auto y = low.y; y <= high.y; ++y) {
        for (auto x = low.x; x <= high.x; ++x) entries.emplace_back(cell_key({x, y}), i);
      }
    }
  }
  std::ranges::sort(entries);
  const auto starts_over = [&](const Segment& a, const Segment& b) {
    const std::optional<double> t = start_on(a, b);
    if (!t || a.edge / 3 == b.edge / 3) return false;
    const uvec3 points(topology.point_of[a.edge], topology.point_of[next_corner(a.edge)], topology.point_of[b.edge]);
    if (points.z != points.y) touching.insert(touching.end(), {points.x, points.y, points.z});
    // Apart in space, as the turns of a spiral ramp are, or on top of it, as a doubled face is.
    return distance(a.start + a.step * *t, b.start) > 20 * tolerance || (reaches_into(a, b) && reaches_into(b, a));
  };
  // A cell that fine detail crowds is compared along the outline only, to stay near linear.
  constexpr std::size_t max_comparisons = 256;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    for (std::size_t j = i + 1;
         j < std::min(entries.size(), i + max_comparisons) && entries[j].first == entries[i].first; ++j) {
      const Segment& a = segments[entries[i].second];
      const Segment& b = segments[entries[j].second];
      if ((straddles(a, b) && straddles(b, a)) || starts_over(a, b) || starts_over(b, a)) return true;
    }
  }
  return false;
}

/// Whether two of its triangles lie on the same side of one edge, as doubled faces do. They need show in no outline.
bool repeats_an_edge(const Topology& topology, const Patch& patch) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  for (const std::uint32_t triangle : patch) {
    for (std::uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; ++edge) {
      if (topology.crowded[edge]) ends.emplace_back(topology.point_of[edge], topology.point_of[next_corner(edge)]);
    }
  }
  std::ranges::sort(ends);
  return std::ranges::adjacent_find(ends) != ends.end();
}

}  // namespace

bool overlaps_itself(const Topology& topology, const Patch& patch, std::span<const std::uint32_t> outline,
                     std::span<const dvec2> places) {
  if (outline.empty() || repeats_an_edge(topology, patch)) return true;
  std::vector<std::uint32_t> edges = edges_along_slivers(topology, patch, places);
  edges.insert(edges.end(), outline.begin(), outline.end());
  std::vector<std::uint32_t> touching;
  if (edges_collide(topology, edges, places, touching)) return true;
  if (touching.empty()) return false;

  // An outline can cross itself just at a point, where only the triangles round that tell it from a touch.
  std::ranges::sort(touching);
  edges.clear();
  for (const std::uint32_t triangle : patch) {
    for (std::uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
      if (std::ranges::binary_search(touching, topology.point_of[corner])) edges.push_back(corner);
    }
  }
  touching.clear();
  return edges_collide(topology, edges, places, touching);
}

bool crowds_itself(const Topology& topology, std::span<const std::uint32_t> outline, std::span<const dvec2> places) {
  // Points that can share a texel are within 2 of each other, so they share a cell of one of these four grids.
  constexpr double cell = 4;
  constexpr double max_spread = 3.5 * cell;
  Bounds<dvec3> whole;
  for (const std::uint32_t edge : outline) whole.grow(topology.point(edge));
  if (length(whole.size()) <= max_spread) return false;

  std::vector<std::pair<dvec2, dvec3>> samples;
  for (const std::uint32_t edge : outline) {
    const Segment segment = segment_of(topology, places, edge);
    const int pieces = static_cast<int>(length(segment.along)) + 1;
    for (int piece = 0; piece < pieces; ++piece) {
      const double t = static_cast<double>(piece) / pieces;
      samples.emplace_back(segment.from + segment.along * t, segment.start + segment.step * t);
    }
  }
  std::vector<std::pair<std::uint64_t, std::uint32_t>> entries(samples.size());
  for (const dvec2& shift : {dvec2(0, 0), dvec2(0.5, 0), dvec2(0, 0.5), dvec2(0.5, 0.5)}) {
    for (std::uint32_t i = 0; i < samples.size(); ++i) entries[i] = {cell_key(samples[i].first / cell + shift), i};
    std::ranges::sort(entries);
    Bounds<dvec3> bounds;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (i > 0 && entries[i].first != entries[i - 1].first) bounds = {};
      bounds.grow(samples[entries[i].second].second);
      if (length(bounds.size()) > max_spread) return true;
    }
  }
  return false;
}

}  // namespace lightkiln
