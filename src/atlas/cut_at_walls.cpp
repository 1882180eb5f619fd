#include "atlas/cut_at_walls.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

// In texels.
constexpr double line_spacing = 2;
constexpr double least_chart_side = 2;
/// Light gets round anything shorter, so its two sides differ little. In a narrower chart any wall counts.
constexpr double least_wall_length = 3.5;
/// A chart that reaches no farther than this past a wall ends there.
constexpr double least_overhang = 0.05;
/// For a sheet, which has no thickness to hide a cut in.
constexpr double least_tolerance = 0.002;

/// Along one side of a chart; the largest page has as many.
constexpr double max_lines = 8192;
/// A curved wall is followed in chords of about 14 degrees.
constexpr double least_agreement = 0.97;
/// Each copy of a mesh pays for the cuts of all others.
constexpr std::size_t max_shared_walls = 16;

/// A wall's plane in the mesh's space, with heights in texels, and where lines crossed it.
struct Wall {
  Cut cut;
  double half_thickness = 0;
  std::vector<dvec3> crossings;
  bool is_long = false;
};

/// Finds the walls on one chart of one instance after another.
class WallFinder {
 public:
  WallFinder(const FlatMesh& mesh, std::uint32_t chart) : mesh_(mesh), triangles_(mesh.flat.charts[chart]) {
    double most = -1;
    for (const std::uint32_t triangle : triangles_) {
      const double area = std::abs(determinant(flat_edges(triangle)));
      if (area > most) largest_ = triangle;
      most = std::max(most, area);
      for (std::uint32_t k = 0; k < 3; ++k) bounds_.grow(mesh.flat.places[3 * triangle + k]);
    }
  }

  /// `texel` is in metres.
  void search(const Scout& scout, std::uint32_t index, const Instance& instance, double texel) {
    const std::array<dvec3, 3> own = corners_of(largest_, instance.to_world);
    const glm::dmat2x3 to_world = glm::dmat2x3(own[1] - own[0], own[2] - own[0]) * inverse(flat_edges(largest_));
    const dvec2 sides = bounds_.size() * dvec2(length(to_world[0]), length(to_world[1])) / texel;
    if (!std::isfinite(sides.x + sides.y) || std::max(sides.x, sides.y) < least_chart_side) return;
    const dvec2 spacing = bounds_.size() / clamp(sides / line_spacing, 1e-3, max_lines);
    std::vector<WallCrossing> found;
    for (const std::uint32_t triangle : triangles_) {
      const std::array<dvec3, 3> corners = corners_of(triangle, instance.to_world);
      const dvec3 area = cross(corners[1] - corners[0], corners[2] - corners[0]);
      if (area == dvec3(0)) continue;
      const dvec3 up = normalize(instance.is_mirrored() != instance.back ? -area : area);
      for_each_line(triangle, corners, spacing, [&](const dvec3& from, const dvec3& to) {
        scout.find_walls(index, {from, to, up, texel}, found);
      });
    }
    if (found.empty() || !std::isnormal(determinant(instance.to_world))) return;
    const bool is_narrow = std::min(sides.x, sides.y) < least_wall_length + 2 * line_spacing;
    const dmat4 to_mesh = inverse(instance.to_world);
    for (const WallCrossing& crossing : found) add(crossing, instance.to_world, to_mesh, texel, is_narrow);
  }

  std::vector<Wall> walls;

 private:
  [[nodiscard]] glm::dmat2 flat_edges(std::size_t triangle) const {
    const dvec2* places = &mesh_.flat.places[3 * triangle];
    return {places[1] - places[0], places[2] - places[0]};
  }

  [[nodiscard]] std::array<dvec3, 3> corners_of(std::uint32_t triangle, const dmat4& transform) const {
    const auto corner = [&](std::uint32_t k) { return transform_point(transform, mesh_.position(3 * triangle + k)); };
    return {corner(0), corner(1), corner(2)};
  }

  /// The parts on one triangle of a grid of lines about the chart's middle.
  template <class Visit>
  void for_each_line(std::uint32_t triangle, const std::array<dvec3, 3>& corners, const dvec2& spacing,
                     const Visit& visit) const {
    // Off the middle by a little, where walls and edges like to lie.
    const dvec2 origin = bounds_.center() + min(bounds_.size(), spacing) * 0.0731;
    for (int axis = 0; axis < 2; ++axis) {
      dvec3 rows;
      for (int k = 0; k < 3; ++k) rows[k] = (mesh_.flat.places[3 * triangle + k] - origin)[axis] / spacing[axis];
      const auto last = static_cast<long>(std::floor(std::max({rows.x, rows.y, rows.z})));
      for (auto row = static_cast<long>(std::ceil(std::min({rows.x, rows.y, rows.z}))); row <= last; ++row) {
        const dvec3 heights = rows - static_cast<double>(row);
        std::array<dvec3, 2> ends{};
        std::size_t count = 0;
        for (int k = 0, next = 1; k < 3; ++k, next = (k + 1) % 3) {
          if ((heights[k] > 0) != (heights[next] > 0))
            ends[count++] = mix(corners[k], corners[next], heights[k] / (heights[k] - heights[next]));
        }
        if (count == 2 && ends[0] != ends[1]) visit(ends[0], ends[1]);
      }
    }
  }

  void add(const WallCrossing& crossing, const dmat4& to_world, const dmat4& to_mesh, double texel, bool is_narrow) {
    const dvec3 middle = transform_point(to_mesh, crossing.middle);
    const dvec3 gradient = crossing.normal / texel * glm::dmat3(to_world);
    const double half_thickness = crossing.thickness / texel / 2;
    auto wall = std::ranges::find_if(walls, [&](const Wall& known) {
      return std::abs(known.cut.height(middle)) <= std::max(half_thickness, 10 * least_tolerance) &&
             std::abs(dot(normalize(known.cut.by_position), normalize(gradient))) >= least_agreement;
    });
    if (wall == walls.end()) {
      const Cut cut{gradient, {}, -dot(gradient, middle), std::max(half_thickness / 2, least_tolerance)};
      wall = walls.insert(wall, {cut, half_thickness});
    }
    wall->crossings.push_back(middle);
    const double span = length(glm::dmat3(to_world) * (middle - wall->crossings[0])) / texel;
    wall->is_long = wall->is_long || is_narrow || span >= least_wall_length;
  }

  const FlatMesh& mesh_;
  const Patch& triangles_;
  Bounds<dvec2> bounds_;
  std::uint32_t largest_ = 0;  ///< It stands for the chart's scale.
};

/// The longest first.
std::vector<Wall> find_walls(const Scene& scene, const Scout& scout, const SharedMesh& shared, double texels_per_meter,
                             const FlatMesh& mesh, std::uint32_t chart) {
  WallFinder finder(mesh, chart);
  std::size_t copies = 0;
  for (const Family* family : shared.families) {
    const double density = texels_per_meter * family->chart_scales[chart];
    for (const std::uint32_t i : family->instances) {
      const Instance& instance = scene.instances[i];
      finder.search(scout, i, instance, 1 / (density * instance.density_scale));
      copies += instance.is_second_side() ? 0 : 1;
    }
  }
  std::vector<Wall> walls = std::move(finder.walls);
  std::erase_if(walls, [](const Wall& wall) { return !wall.is_long; });
  std::ranges::stable_sort(walls, std::greater{}, [](const Wall& wall) { return wall.crossings.size(); });
  if (copies > 1 && walls.size() > max_shared_walls) walls.resize(max_shared_walls);
  return walls;
}

/// Those that stand on the side `sign` of a cut, with their crossings there.
std::vector<Wall> walls_beside(std::span<const Wall> walls, const Cut& cut, double sign) {
  std::vector<Wall> beside;
  for (Wall wall : walls) {
    std::erase_if(wall.crossings, [&](const dvec3& crossing) { return sign * cut.height(crossing) < 0; });
    if (!wall.crossings.empty()) beside.push_back(std::move(wall));
  }
  return beside;
}

void cut_chart(std::uint32_t first, std::vector<Wall> all, const SharedMesh& shared, ChartCutter& cutter) {
  std::vector<std::pair<std::uint32_t, std::vector<Wall>>> waiting;
  waiting.emplace_back(first, std::move(all));
  while (!waiting.empty()) {
    const auto [chart, walls] = std::move(waiting.back());
    waiting.pop_back();
    for (std::size_t i = 0; i < walls.size(); ++i) {
      const Cut& cut = walls[i].cut;
      const dvec2 heights = cutter.heights(chart, cut);
      if (std::min(-heights.x, heights.y) < walls[i].half_thickness + least_overhang) continue;
      const std::uint32_t above = cutter.cut(chart, cut);
      if (above == no_index) continue;
      for (Family* family : shared.families) family->chart_scales.push_back(family->chart_scales[chart]);
      waiting.emplace_back(chart, walls_beside(std::span(walls).subspan(i + 1), cut, -1));
      waiting.emplace_back(above, walls_beside(std::span(walls).subspan(i + 1), cut, 1));
      break;
    }
  }
}

}  // namespace

void cut_at_walls(const Scene& scene, const Scout& scout, const SharedMesh& shared, double texels_per_meter,
                  const FlatMesh& mesh, ChartCutter& cutter) {
  std::vector<std::vector<Wall>> walls(mesh.flat.charts.size());
  parallel_for(walls.size(), 8, [&](std::size_t chart) {
    walls[chart] = find_walls(scene, scout, shared, texels_per_meter, mesh, static_cast<std::uint32_t>(chart));
  });
  for (std::uint32_t chart = 0; chart < walls.size(); ++chart)
    cut_chart(chart, std::move(walls[chart]), shared, cutter);
}

}  // namespace lightkiln
