#include "atlas/unfold.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "atlas/outline.hpp"

namespace lightkiln {
namespace {

/// Radians by which the angles round a point may miss a full turn.
constexpr double max_angle_defect = 0.01;
/// A piece whose normals all stay this close to one another projects just as well.
constexpr float flat_cosine = 0.9F;

class Unfolder {
 public:
  Unfolder(const Topology& topology, FlatCharts& flat)
      : topology_(topology),
        flat_(flat),
        visited_(topology.point_of.size(), false),
        piece_of_(topology.triangle_count(), no_index),
        placed_(topology.points.size(), no_index) {}

  void try_piece(const Patch& piece, std::uint32_t id) {
    if (!is_bent(piece) ||
        !std::ranges::all_of(piece, [&](std::uint32_t triangle) { return has_flat_corners(triangle); }))
      return;
    const std::uint32_t seed =
        std::ranges::max(piece, {}, [&](std::uint32_t triangle) { return topology_.areas[triangle]; });
    piece_of_[seed] = id;
    place(3 * seed, dvec2(0), dvec2(distance(topology_.point(3 * seed), topology_.point(3 * seed + 1)), 0), id);
    flood(topology_, seed, [&](std::uint32_t edge, std::uint32_t beyond) {
      if (topology_.hard[edge] || piece_of_[beyond] == id) return false;
      piece_of_[beyond] = id;
      place(topology_.twin[edge], flat_.places[next_corner(edge)], flat_.places[edge], id);
      return true;
    });
    const auto outline =
        outline_of(topology_, piece, flat_.places, [&](std::uint32_t triangle) { return piece_of_[triangle] == id; });
    if (!overlaps_itself(topology_, piece, outline, flat_.places) && !crowds_itself(topology_, outline, flat_.places))
      flat_.charts.push_back(piece);
  }

 private:
  [[nodiscard]] bool is_bent(const Patch& piece) const {
    const vec3& first = topology_.normals[piece[0]];
    return std::ranges::any_of(piece, [&](std::uint32_t triangle) {
      const vec3& normal = topology_.normals[triangle];
      return normal != vec3(0) && dot(normal, first) < flat_cosine;
    });
  }

  /// Walks round each of the triangle's points; one on the piece's border is always flat.
  bool has_flat_corners(std::uint32_t triangle) {
    for (std::uint32_t first = 3 * triangle; first < 3 * triangle + 3; ++first) {
      double angle = 0;
      for (std::uint32_t corner = first; !visited_[corner];) {
        visited_[corner] = true;
        const dvec3 a = topology_.point(next_corner(corner)) - topology_.point(corner);
        const dvec3 b = topology_.point(next_corner(next_corner(corner))) - topology_.point(corner);
        angle += std::atan2(2 * topology_.areas[corner / 3], dot(a, b));
        if (topology_.twin[corner] == no_index || topology_.hard[corner]) break;
        corner = next_corner(topology_.twin[corner]);
        if (corner == first && std::abs(angle - 2 * std::numbers::pi) > max_angle_defect) return false;
      }
    }
    return true;
  }

  /// Lays a triangle against its edge, which runs between the given places.
  void place(std::uint32_t edge, const dvec2& from, const dvec2& to, std::uint32_t id) {
    const std::uint32_t apex = next_corner(next_corner(edge));
    const dvec3 base = topology_.point(next_corner(edge)) - topology_.point(edge);
    const double height = 2 * topology_.areas[edge / 3] / length(base);
    const dvec2 along = to - from;
    dvec2 tip = from + along * (dot(topology_.point(apex) - topology_.point(edge), base) / dot(base, base)) +
                normalize(dvec2(-along.y, along.x)) * height;
    // The point may already lie here, give or take; anywhere else, this is the cut.
    const std::uint32_t earlier = placed_[topology_.point_of[apex]];
    if (earlier != no_index && piece_of_[earlier / 3] == id &&
        distance(flat_.places[earlier], tip) < 0.2 * height + 1e-4) {
      tip = flat_.places[earlier];
    }
    flat_.places[edge] = from;
    flat_.places[next_corner(edge)] = to;
    flat_.places[apex] = tip;
    for (const std::uint32_t corner : {edge, next_corner(edge), apex}) placed_[topology_.point_of[corner]] = corner;
  }

  const Topology& topology_;
  FlatCharts& flat_;
  std::vector<bool> visited_;
  std::vector<std::uint32_t> piece_of_;
  std::vector<std::uint32_t> placed_;  ///< For each point, the corner that placed it last.
};

}  // namespace

void unfold_developable_pieces(const Topology& topology, FlatCharts& flat) {
  Unfolder unfolder(topology, flat);
  std::uint32_t id = 0;
  for (const Patch& piece : connected_patches(topology, [&](std::uint32_t edge) { return !topology.hard[edge]; })) {
    unfolder.try_piece(piece, id++);
  }
}

}  // namespace lightkiln
