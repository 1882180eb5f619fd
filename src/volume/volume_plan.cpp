#include "volume/volume_plan.hpp"

#include <algorithm>
#include <numeric>

#include "volume/grid.hpp"
#include "volume/map_sun.hpp"
#include "volume/probe_set.hpp"
#include "volume/textures.hpp"

namespace lightkiln {
namespace {

constexpr double usual_bytes = 14 * megabyte;
/// The share of the haunts' weight that the finest bricks must hold.
constexpr double finely_held = 0.9;
/// Fewer say little about where the bricks should go.
constexpr std::size_t least_haunts = 256;
/// Of a brick's probes, about so many have a depth map that no other brick has counted.
constexpr double maps_per_brick = 56;
/// Open ground is left out once the things on it have less than this share of its area.
constexpr double least_busy_share = 1.0 / 8;

/// Round the haunts and the density volumes, with room for shadows, if that is far less than the scene.
std::optional<Box> busy_bounds(const Settings& settings, const Bounds<dvec3>& scene,
                               std::span<const glm::dvec4> haunts) {
  Bounds<dvec3> busy;
  for (const glm::dvec4& haunt : haunts) busy.grow(dvec3(haunt));
  const double margin = std::max(busy.size().y, length(busy.size()) / 16);
  busy = {busy.low - margin, busy.high + margin};
  for (const auto& [name, volume] : settings.density_volumes)
    busy.grow(volume.bounds ? to_bounds(*volume.bounds) : scene);
  busy = {max(busy.low, scene.low), min(busy.high, scene.high)};
  busy.low.y = scene.low.y;
  busy.high.y = scene.high.y;
  const dvec3 size = busy.size();
  const bool is_small =
      size.x > 0 && size.z > 0 && size.y > 0 && size.x * size.z < least_busy_share * scene.size().x * scene.size().z;
  return is_small ? std::optional(to_box(busy)) : std::nullopt;
}

void count_visits(std::span<const glm::dvec4> haunts, VolumePlan& plan) {
  plan.visits.clear();
  for (const glm::dvec4& haunt : haunts) {
    const ivec3 corner = clamp(ivec3((dvec3(haunt) - plan.grid.origin) / (plan.grid.cell * brick_cells)), ivec3(0),
                               plan.grid.bricks() - 1);
    for (int level = 0; level + 1 < volume_levels; ++level) plan.visits[brick_key({corner, level})] += haunt.w;
  }
}

double estimate_bytes(const VolumePlan& plan, const Light* sun) {
  std::vector<double> finest;
  double coarser = 0;
  for (const auto& [key, weight] : plan.visits) {
    if (level_of_key(key) == 0) finest.push_back(weight);
    coarser += level_of_key(key) == 0 ? 0 : 1;
  }
  std::ranges::sort(finest, std::greater{});
  std::partial_sum(finest.begin(), finest.end(), finest.begin());
  const auto held = std::ranges::lower_bound(finest, finely_held * finest.back()) - finest.begin();
  const double bricks = static_cast<double>(held + volume_of(plan.grid.coarsest_bricks())) + coarser;
  const std::size_t texels =
      volume_of(plan.grid.bricks()) + (sun == nullptr ? 0 : frame_sun(*sun, plan.grid, plan.bytes).map.pixels.size());
  return 4.0 * static_cast<double>(texels) +
         bricks * (static_cast<double>(brick_bytes(max_detail_layers - 1, sun != nullptr)) +
                   maps_per_brick * sizeof(DepthMap));
}

}  // namespace

VolumePlan plan_volume(const Scene& scene, const Settings& settings,
                       const std::function<std::vector<glm::dvec4>()>& find_haunts) {
  Measure size = measure_static(scene);
  VolumeSettings own = settings.probes;
  VolumePlan plan{choose_grid(own, size), own.memory_mb * static_cast<double>(megabyte)};
  if (own.cell) return plan;
  std::vector<glm::dvec4> haunts = find_haunts();
  std::erase_if(haunts, [&](const glm::dvec4& haunt) {
    const auto holds = [&](const Box& box) { return to_bounds(box).distance_to(haunt) == 0; };
    return !holds(to_box(plan.grid.bounds())) || (!own.bounds.empty() && std::ranges::none_of(own.bounds, holds));
  });
  if (haunts.size() < least_haunts) return plan;

  if (const std::optional<Box> busy = busy_bounds(settings, size.bounds, haunts)) size.bounds = to_bounds(*busy);
  const double longest = length(plan.grid.bounds().size());
  const Light* sun = sun_to_keep_apart(scene);
  plan.bytes = std::min(plan.bytes, usual_bytes);
  for (double cell = finest_default_cell(volume_bounds(own, size).size());; cell = rounded_up(cell * 1.04)) {
    if (cell < longest && !grid_fits(own, size, cell)) continue;
    own.cell = static_cast<float>(cell);
    plan.grid = choose_grid(own, size);
    count_visits(haunts, plan);
    if (cell >= longest || estimate_bytes(plan, sun) <= plan.bytes) return plan;
  }
}

}  // namespace lightkiln
