#include "volume/brick_budget.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/megabyte.hpp"
#include "volume/textures.hpp"

namespace lightkiln {
namespace {

/// Atlases are boxes, and so have a few places to spare.
constexpr double usable_share = 0.97;

/// Of `bytes`, what the bricks and their depth maps may take.
double left_for_bricks(double bytes, const BakedVolume& volume) {
  const std::size_t texels = volume_of(volume.grid.bricks()) + (volume.sun ? volume.sun->map.pixels.size() : 0);
  return (bytes - 4.0 * static_cast<double>(texels)) * usable_share;
}

/// A plan's bytes are those of the files, and --volume-memory those on a GPU, which needs one copy of the light.
double bytes_of_brick(const BakedVolume& volume, bool in_files) {
  return static_cast<double>(brick_bytes(volume.detail_layers, in_files && volume.sun));
}

/// Keeps the `count` that are visited most, and all that must stay. Those that are visited least then come last.
void keep_most_visited(const VolumePlan& plan, std::size_t count, std::vector<PlannedBrick>& bricks) {
  for (PlannedBrick& brick : bricks) {
    const auto found = plan.visits.find(brick_key(brick));
    brick.visits = brick.forced || brick.level + 1 == volume_levels ? std::numeric_limits<double>::infinity()
                   : found != plan.visits.end()                     ? found->second
                                                                    : 0;
  }
  // A parent has at least its child's visits, and comes first among equals.
  std::ranges::stable_sort(bricks, std::greater{}, &PlannedBrick::visits);
  while (bricks.size() > count && std::isfinite(bricks.back().visits)) bricks.pop_back();
  std::ranges::stable_sort(bricks, std::greater{}, &PlannedBrick::level);
}

/// Drops the bricks past `bytes`, in their own order or by their visits, and returns how many.
std::size_t keep_within(double bytes, bool by_visits, const BakedVolume& volume, ProbeSet& set) {
  std::vector<std::size_t> order(set.bricks.size());
  std::iota(order.begin(), order.end(), 0);
  if (by_visits) std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) { return set.bricks[i].visits; });
  double left = left_for_bricks(bytes, volume);
  std::map<std::string_view, std::unordered_set<std::uint32_t>> mapped;  // By chunk, since each has its own maps.
  std::vector<bool> flags(order.size());
  for (const std::size_t i : order) {
    const PlannedBrick& brick = set.bricks[i];
    left -= bytes_of_brick(volume, by_visits);
    for (const std::uint32_t probe : set.probes_of(brick)) {
      const ProbeSite& site = set.probes[probe];
      if (site.near_geometry && site.placement.state == ProbeState::open && mapped[brick.chunk].insert(probe).second)
        left -= sizeof(DepthMap);
    }
    flags[i] = left < 0 && (by_visits ? std::isfinite(brick.visits) : brick.level + 1 < volume_levels);
  }
  return set.drop(flags, false);
}

}  // namespace

void drop_before_survey(const VolumePlan& plan, const VolumeSettings& settings, BakedVolume& volume,
                        std::vector<PlannedBrick>& bricks) {
  const auto fitting = [&](double bytes, bool in_files) {
    return static_cast<std::size_t>(std::max(left_for_bricks(bytes, volume), 0.0) / bytes_of_brick(volume, in_files));
  };

  const std::size_t placed = bricks.size();
  if (!plan.visits.empty()) keep_most_visited(plan, fitting(plan.bytes, true), bricks);
  volume.dropped.unvisited = placed - bricks.size();
  const auto coarsest = static_cast<std::size_t>(std::ranges::count(bricks, volume_levels - 1, &Brick::level));
  const std::size_t kept = std::clamp(fitting(settings.memory_mb * double{megabyte}, false), coarsest, bricks.size());
  volume.dropped.over_budget = bricks.size() - kept;
  bricks.resize(kept);
}

void drop_after_survey(const VolumePlan& plan, const VolumeSettings& settings, BakedVolume& volume, ProbeSet& set) {
  if (!plan.visits.empty()) volume.dropped.unvisited += keep_within(plan.bytes, true, volume, set);
  volume.dropped.over_budget += keep_within(settings.memory_mb * double{megabyte}, false, volume, set);
}

}  // namespace lightkiln
