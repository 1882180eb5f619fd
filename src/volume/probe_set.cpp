#include "volume/probe_set.hpp"

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

ivec3 lattice_of(const Brick& brick, std::size_t probe) {
  return brick.corner / level_size(brick.level) * brick_cells + unflatten(probe, ivec3(brick_side));
}

}  // namespace

ProbeSet::ProbeSet(const VolumeGrid& layout, std::vector<PlannedBrick> planned)
    : grid(layout), bricks(std::move(planned)) {
  for (const PlannedBrick& brick : bricks) {
    covered_.insert(brick_key(brick));
    for (std::size_t i = 0; i < brick_probes; ++i) {
      ProbeSite probe{lattice_of(brick, i), brick.level};
      if (!indices_.try_emplace(probe.key(), probes.size()).second) continue;
      probe.in_bounds = all(lessThan(vec3((probe.lattice - 1) * level_size(probe.level)), grid.extent));
      if (!probe.in_bounds) probe.placement.state = ProbeState::buried;
      probes.push_back(probe);
    }
  }
  defer_borders();
}

std::uint32_t ProbeSet::find(const ivec3& lattice, int level) const {
  const auto found = indices_.find(lattice_key(lattice, level));
  return found == indices_.end() ? no_index : found->second;
}

std::array<std::uint32_t, brick_probes> ProbeSet::probes_of(const Brick& brick) const {
  std::array<std::uint32_t, brick_probes> own{};
  for (std::size_t i = 0; i < brick_probes; ++i) own[i] = find(lattice_of(brick, i), brick.level);
  return own;
}

std::vector<std::uint32_t> ProbeSet::open_probes() const {
  std::vector<bool> used(probes.size(), false);
  for (const Brick& brick : bricks) {
    for (const std::uint32_t probe : probes_of(brick)) used[probe] = true;
  }
  std::vector<std::uint32_t> open;
  for (std::uint32_t i = 0; i < probes.size(); ++i) {
    if (used[i] && probes[i].placement.state == ProbeState::open) open.push_back(i);
  }
  return open;
}

std::size_t ProbeSet::drop(const std::vector<bool>& flags, bool inside_solids) {
  std::vector<PlannedBrick> kept;
  for (std::size_t i = 0; i < bricks.size(); ++i) {
    if (!flags[i]) kept.push_back(bricks[i]);
    if (flags[i] && !inside_solids) covered_.erase(brick_key(bricks[i]));
  }
  const std::size_t dropped = bricks.size() - kept.size();
  bricks = std::move(kept);
  if (dropped > 0) defer_borders();
  return dropped;
}

void ProbeSet::defer_borders() {
  parallel_for(probes.size(), 1024, [&](std::size_t i) {
    ProbeSite& probe = probes[i];
    for (int k = 0; k < 8 && probe.level + 1 < volume_levels; ++k) {
      const ivec3 brick = (probe.lattice - unflatten(k, ivec3(2))) >> 2;
      const bool in_grid =
          all(greaterThanEqual(brick, ivec3(0))) && all(lessThan(brick * level_size(probe.level), grid.bricks()));
      if (in_grid && !covered_.contains(lattice_key(brick, probe.level)))
        probe.placement = {.state = ProbeState::deferred};
    }
  });
}

}  // namespace lightkiln
