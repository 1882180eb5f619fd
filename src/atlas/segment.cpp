#include "atlas/segment.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace lightkiln {
namespace {

/// Radians. Projected along the cone's axis, no triangle shrinks below 0.6 of its area.
constexpr float max_cone_angle = 0.92F;
/// A patch narrower than this, in texels, may join a neighbour across a crease.
constexpr double thin_width = 0.5;
/// A joining triangle must face the axis this much, and is foreshortened if it does less than the second.
constexpr float min_facing = 0.15F;
constexpr float good_facing = 0.5F;
/// A patch may take foreshortened area up to this share of its own, and this many square texels besides.
constexpr double foreshortened_share = 0.04;
constexpr double foreshortened_allowance = 0.5;

/// Holds every normal that it has been given.
struct Cone {
  vec3 axis{0};
  float angle = 0;
  float cosine = 0.99999F;

  /// Widens and turns as little as it can, or refuses.
  bool add(const vec3& normal) {
    if (axis == vec3(0)) axis = normal;
    const float facing = dot(axis, normal);
    if (facing >= cosine || normal == vec3(0)) return true;
    const float away = std::acos(std::max(facing, -1.F));
    const float wider = (angle + away) / 2;
    if (wider > max_cone_angle) return false;
    axis = normalize(axis * std::sin(wider) + normal * std::sin(away - wider));
    angle = wider;
    cosine = std::min(std::cos(wider), cosine);
    return true;
  }
};

class Segmenter {
 public:
  Segmenter(const Topology& topology, const std::vector<bool>& taken)
      : topology_(topology), patch_of_(topology.triangle_count(), no_index) {
    for (std::uint32_t seed = 0; seed < topology.triangle_count(); ++seed) {
      if (!taken[seed] && topology.areas[seed] > 0 && patch_of_[seed] == no_index) grow_from(seed, taken);
    }
    std::vector<std::uint32_t> order(patches_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::uint32_t patch) { return facts_[patch].area; });
    for (const std::uint32_t patch : order) absorb_neighbours(patch);
    smooth_borders();
    std::erase_if(patches_, [](const FacingPatch& patch) { return patch.triangles.empty(); });
  }

  std::vector<FacingPatch> take() { return std::move(patches_); }

 private:
  struct Facts {
    double area = 0;
    bool thin = false;
    bool settled = false;  ///< It has had its turn to absorb others.
    std::uint32_t refused_by = no_index;
  };

  void grow_from(std::uint32_t seed, const std::vector<bool>& taken) {
    const auto id = static_cast<std::uint32_t>(patches_.size());
    Cone cone;
    cone.add(topology_.normals[seed]);
    patch_of_[seed] = id;
    Patch triangles = flood(topology_, seed, [&](std::uint32_t edge, std::uint32_t beyond) {
      if (topology_.hard[edge] || taken[beyond] || patch_of_[beyond] != no_index ||
          !cone.add(topology_.normals[beyond]))
        return false;
      patch_of_[beyond] = id;
      return true;
    });

    Facts facts;
    double perimeter = 0;
    for (const std::uint32_t triangle : triangles) {
      facts.area += topology_.areas[triangle];
      const std::uint32_t first = 3 * triangle;
      for (std::uint32_t edge = first; edge < first + 3; ++edge) {
        const std::uint32_t beyond = topology_.across(edge);
        if (beyond == no_index || patch_of_[beyond] != id)
          perimeter += distance(topology_.point(edge), topology_.point(next_corner(edge)));
      }
    }
    facts.thin = 2 * facts.area < thin_width * perimeter;
    facts_.push_back(facts);
    const vec3 axis = cone.axis != vec3(0) ? cone.axis : normal_of_largest(triangles);
    patches_.push_back({std::move(triangles), axis});
  }

  void smooth_borders() {
    Patch all;
    for (FacingPatch& patch : patches_) std::ranges::copy(std::exchange(patch.triangles, {}), std::back_inserter(all));
    shorten_borders(topology_, all, patch_of_, [&](std::uint32_t triangle, std::uint32_t patch) {
      return dot(topology_.normals[triangle], patches_[patch].axis) >= good_facing;
    });
    for (const std::uint32_t triangle : all) patches_[patch_of_[triangle]].triangles.push_back(triangle);
  }

  /// For slivers alone, whose mean normal may be nothing.
  [[nodiscard]] vec3 normal_of_largest(const Patch& patch) const {
    const std::uint32_t first = 3 * std::ranges::max(patch, {}, [&](std::uint32_t t) { return topology_.areas[t]; });
    return normalize(cross(topology_.point(first + 1) - topology_.point(first),
                           topology_.point(first + 2) - topology_.point(first)));
  }

  /// The area of `guest` that `axis` foreshortens, or infinity if any of it faces away.
  [[nodiscard]] double foreshortened_area(const Patch& guest, const vec3& axis) const {
    double area = 0;
    for (const std::uint32_t triangle : guest) {
      if (topology_.normals[triangle] == vec3(0)) continue;
      const float facing = dot(topology_.normals[triangle], axis);
      if (facing < min_facing) return std::numeric_limits<double>::infinity();
      if (facing < good_facing) area += topology_.areas[triangle];
    }
    return area;
  }

  void absorb_neighbours(std::uint32_t id) {
    FacingPatch& host = patches_[id];
    facts_[id].settled = true;
    double allowed = foreshortened_allowance + foreshortened_share * facts_[id].area;
    for (std::size_t next = 0; next < host.triangles.size(); ++next) {
      for (std::uint32_t edge = 3 * host.triangles[next]; edge < 3 * host.triangles[next] + 3; ++edge) {
        const std::uint32_t guest = topology_.across(edge) == no_index ? no_index : patch_of_[topology_.across(edge)];
        if (guest == no_index || facts_[guest].settled || facts_[guest].refused_by == id) continue;
        if (topology_.hard[edge] && !facts_[guest].thin) continue;
        const double cost =
            foreshortened_area(patches_[guest].triangles, host.axis) - foreshortened_share * facts_[guest].area;
        if (cost > allowed) {
          facts_[guest].refused_by = id;
          continue;
        }
        allowed -= cost;
        for (const std::uint32_t triangle : patches_[guest].triangles)
          patch_of_[host.triangles.emplace_back(triangle)] = id;
        patches_[guest].triangles = {};
      }
    }
  }

  const Topology& topology_;
  std::vector<std::uint32_t> patch_of_;
  std::vector<FacingPatch> patches_;
  std::vector<Facts> facts_;
};

}  // namespace

std::vector<FacingPatch> segment(const Topology& topology, const std::vector<bool>& taken) {
  return Segmenter(topology, taken).take();
}

}  // namespace lightkiln
