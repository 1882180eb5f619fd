#include "atlas/flatten.hpp"

#include <algorithm>
#include <utility>

#include "atlas/outline.hpp"
#include "atlas/segment.hpp"
#include "atlas/unfold.hpp"

namespace lightkiln {
namespace {

class Projector {
 public:
  Projector(const Topology& topology, FlatCharts& flat)
      : topology_(topology), flat_(flat), mark_(topology.triangle_count(), 0) {}

  void add(FacingPatch patch) {
    const dvec3 axis = patch.axis;
    const dvec3 u = normalize(cross(axis, std::abs(axis.x) < 0.7 ? dvec3(1, 0, 0) : dvec3(0, 1, 0)));
    const dvec3 v = cross(axis, u);
    Bounds<dvec3> bounds;
    for (const std::uint32_t triangle : patch.triangles) {
      for (std::uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
        const dvec3& point = topology_.point(corner);
        flat_.places[corner] = {dot(u, point), dot(v, point)};
        bounds.grow(dvec3(flat_.places[corner], dot(axis, point)));
      }
    }
    // A patch with no depth has nothing that could lie above itself.
    add_or_halve(std::move(patch.triangles), bounds.size().z > 1e-3);
  }

 private:
  std::uint32_t mark(const Patch& patch) {
    ++marks_;
    for (const std::uint32_t triangle : patch) mark_[triangle] = marks_;
    return marks_;
  }

  [[nodiscard]] bool is_sound(const Patch& patch, bool has_depth) {
    if (patch.size() <= 2) return true;
    const std::uint32_t own = mark(patch);
    const auto outline =
        outline_of(topology_, patch, flat_.places, [&](std::uint32_t triangle) { return mark_[triangle] == own; });
    return !overlaps_itself(topology_, patch, outline, flat_.places) &&
           !(has_depth && crowds_itself(topology_, outline, flat_.places));
  }

  /// The first `count` triangles and the rest, but for those along their border.
  std::array<Patch, 2> halves_of(const Patch& patch, std::ptrdiff_t count) {
    half_of_.resize(topology_.triangle_count(), no_index);
    for (std::ptrdiff_t i = 0; i < std::ssize(patch); ++i) half_of_[patch[i]] = i < count ? 0 : 1;
    shorten_borders(topology_, patch, half_of_, [](std::uint32_t, std::uint32_t) { return true; });
    std::array<Patch, 2> halves;
    for (const std::uint32_t triangle : patch) halves[std::exchange(half_of_[triangle], no_index)].push_back(triangle);
    if (halves[0].empty() || halves[1].empty())
      return {Patch(patch.begin(), patch.begin() + count), Patch(patch.begin() + count, patch.end())};
    return halves;
  }

  void add_or_halve(Patch patch, bool has_depth) {
    if (is_sound(patch, has_depth)) return flat_.charts.push_back(std::move(patch));
    const auto center = [&](std::uint32_t t) {
      return topology_.point(3 * t) + topology_.point(3 * t + 1) + topology_.point(3 * t + 2);
    };
    Bounds<dvec3> bounds;
    for (const std::uint32_t triangle : patch) bounds.grow(center(triangle));
    const int longest = longest_axis(bounds.size());
    const auto middle = patch.begin() + std::ssize(patch) / 2;
    std::ranges::nth_element(patch, middle, {}, [&](std::uint32_t triangle) { return center(triangle)[longest]; });

    std::vector<Patch> pieces;
    for (const Patch& half : halves_of(patch, middle - patch.begin())) {
      const std::uint32_t own = mark(half);
      const auto claim = [&](std::uint32_t, std::uint32_t triangle) {
        return mark_[triangle] == own && (mark_[triangle] = 0) == 0;
      };
      for (const std::uint32_t seed : half) {
        if (claim(0, seed)) pieces.push_back(flood(topology_, seed, claim));
      }
    }
    for (Patch& piece : pieces) add_or_halve(std::move(piece), has_depth);
  }

  const Topology& topology_;
  FlatCharts& flat_;
  std::vector<std::uint32_t> mark_;
  std::vector<std::uint32_t> half_of_;
  std::uint32_t marks_ = 0;
};

}  // namespace

FlatCharts flatten(const Topology& topology) {
  FlatCharts flat{{}, std::vector<dvec2>(topology.point_of.size())};
  unfold_developable_pieces(topology, flat);
  std::vector<bool> unfolded(topology.triangle_count(), false);
  for (const Patch& chart : flat.charts) {
    for (const std::uint32_t triangle : chart) unfolded[triangle] = true;
  }
  Projector projector(topology, flat);
  for (FacingPatch& patch : segment(topology, unfolded)) projector.add(std::move(patch));
  return flat;
}

}  // namespace lightkiln
