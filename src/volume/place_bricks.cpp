#include "volume/place_bricks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "scene/measure.hpp"
#include "volume/geometry_field.hpp"

namespace lightkiln {
namespace {

/// Errs towards yes beside the edges where planes meet.
bool touches(const DensityVolume& volume, const Bounds<dvec3>& box) {
  if (volume.bounds && !to_bounds(*volume.bounds).overlaps(box)) return false;
  return std::ranges::all_of(volume.planes, [&](const std::array<double, 4>& plane) {
    const dvec3 normal(plane[0], plane[1], plane[2]);
    return dot(normal, box.center()) + dot(abs(normal), box.size() / 2.0) + plane[3] >= 0;
  });
}

class Placer {
 public:
  Placer(const VolumeGrid& grid, const World& world, const Settings& settings)
      : grid_(grid), settings_(settings), field_(grid, world) {
    std::vector<const Light*> lamps;
    for (const Light& light : world.scene->lights) {
      if (light.type != LightType::directional && light.mobility == Mobility::fixed) lamps.push_back(&light);
    }
    constexpr int top = level_size(volume_levels - 1);
    const ivec3 tops = grid.coarsest_bricks();
    for (std::size_t i = 0; i < volume_of(tops); ++i) add({{unflatten(i, tops) * top, volume_levels - 1}}, lamps);
  }

  std::vector<PlannedBrick> bricks;

 private:
  /// The part that lookups can reach, a hair smaller so that boxes that only share a face do not count.
  [[nodiscard]] Bounds<dvec3> inner_bounds(const Brick& brick) const {
    const Bounds<dvec3> box = brick.bounds(grid_);
    return {box.low + 1e-3 * grid_.cell, min(box.high - 1e-3 * grid_.cell, grid_.bounds().high)};
  }

  void add(const PlannedBrick& brick, const std::vector<const Light*>& lamps) {
    bricks.push_back(brick);
    if (brick.level == 0) return;
    const int size = level_size(brick.level - 1);
    for (int i = 0; i < 64; ++i) {
      PlannedBrick child{{brick.corner + unflatten(i, ivec3(4)) * size, brick.level - 1}};
      if (any(greaterThanEqual(child.corner, grid_.bricks()))) continue;
      const Bounds<dvec3> box = inner_bounds(child);
      const auto holds = [&](const Box& important) { return to_bounds(important).overlaps(box); };
      if (!settings_.probes.bounds.empty() && std::ranges::none_of(settings_.probes.bounds, holds)) continue;

      bool forbidden = false;
      for (const auto& [name, volume] : settings_.density_volumes) {
        child.forced |= volume.coarsest_level <= child.level && touches(volume, box);
        forbidden |= volume.finest_level > child.level && touches(volume, {box.center(), box.center()});
      }
      // Within two of the parent's cells, a lamp's light falls off faster than they can follow.
      std::vector<const Light*> near;
      std::ranges::copy_if(lamps, std::back_inserter(near), [&](const Light* lamp) {
        return box.distance_to(lamp->position) <
               std::min(2 * size * brick_cells * grid_.cell, lamp->range > 0 ? lamp->range : 1e30);
      });
      const int around = child.level == 0 ? 0 : 1;
      child.distance = field_.nearest(child.corner - around, child.corner + size + around);
      if (child.forced || (!forbidden && (child.distance < far_away || !near.empty()))) add(child, near);
    }
  }

  const VolumeGrid& grid_;
  const Settings& settings_;
  GeometryField field_;
};

}  // namespace

std::vector<PlannedBrick> place_bricks(const VolumeGrid& grid, const World& world, const Settings& settings) {
  std::vector<PlannedBrick> bricks = Placer(grid, world, settings).bricks;
  std::ranges::stable_sort(
      bricks, {}, [](const PlannedBrick& brick) { return std::tuple(-brick.level, !brick.forced, brick.distance); });
  return bricks;
}

void assign_chunks(const VolumeGrid& grid, const Scene& scene, const VolumeSettings& settings,
                   std::vector<PlannedBrick>& bricks) {
  std::map<std::string, Bounds<dvec3>> sublevels;
  const std::vector<Measure> sizes = measure_instances(scene, [](const Instance& it) { return !it.sublevel.empty(); });
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (!scene.instances[i].sublevel.empty()) sublevels[scene.instances[i].sublevel].grow(sizes[i].bounds);
  }
  for (PlannedBrick& brick : bricks) {
    if (brick.level != 0) continue;
    const Bounds<dvec3> box = brick.bounds(grid);
    std::pair best(std::numeric_limits<double>::infinity(), 0.0);
    for (const auto& [name, bounds] : sublevels) {
      // Of two that hold the brick, the smaller.
      const std::pair rank(bounds.distance_to(box.center()), length(bounds.size()));
      if (rank >= best || !bounds.overlaps({box.low - grid.cell, box.high + grid.cell})) continue;
      best = rank;
      brick.chunk = name;
    }
    if (!brick.chunk.empty() || !settings.chunk) continue;
    const dvec3 cell = floor(box.center() / double{*settings.chunk}) + 0.0;
    brick.chunk = fmt::format("{:.0f}_{:.0f}_{:.0f}", cell.x, cell.y, cell.z);
  }
}

}  // namespace lightkiln
