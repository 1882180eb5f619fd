#include "volume/earlier_volume.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

/// In cells: no ray of a probe's survey goes farther from its lattice point.
constexpr double survey_reach = shader::depth_reach + 1;

}  // namespace

EarlierVolume::EarlierVolume(const BakedVolume& volume, VolumeEdit edit) : volume_(&volume), edit_(std::move(edit)) {
  probes_.reserve(volume.kept.probes.size());
  for (std::uint32_t i = 0; i < volume.kept.probes.size(); ++i) probes_.emplace(volume.kept.probes[i].key(), i);
  for (const KeptBrick& brick : volume.kept.bricks) fates_.emplace(brick_key(brick), brick.fate);
}

std::vector<PlannedBrick> EarlierVolume::merge_bricks(const std::vector<PlannedBrick>& placed) const {
  if (volume_ == nullptr) return placed;
  std::unordered_set<std::uint64_t> forced;
  for (const PlannedBrick& brick : placed) {
    if (brick.forced) forced.insert(brick_key(brick));
  }
  std::vector<PlannedBrick> bricks;
  for (const KeptBrick& brick : volume_->kept.bricks) bricks.push_back({{brick}, 0, forced.contains(brick_key(brick))});
  const VolumeGrid& grid = volume_->grid;
  for (const PlannedBrick& brick : placed) {
    const Bounds<dvec3> box = brick.bounds(grid);
    const auto is_near = [&](const Bounds<dvec3>& arrival) {
      return arrival.overlaps({box.low - grid.cell, box.high + grid.cell});
    };
    if (!fate_of(brick) && (!volume_->kept.follows_haunts || std::ranges::any_of(edit_.arrivals, is_near)))
      bricks.push_back(brick);
  }
  std::ranges::stable_sort(bricks, std::greater{}, &PlannedBrick::level);
  return bricks;
}

std::optional<BrickFate> EarlierVolume::fate_of(const Brick& brick) const {
  const auto found = fates_.find(brick_key(brick));
  return found == fates_.end() ? std::nullopt : std::optional(found->second);
}

std::uint32_t EarlierVolume::find(const ProbeSite& probe) const {
  const auto found = probes_.find(probe.key());
  return found == probes_.end() ? no_index : found->second;
}

std::vector<std::uint32_t> EarlierVolume::restore_places(ProbeSet& set) const {
  std::vector<std::uint32_t> left;
  for (const std::uint32_t i : set.open_probes()) {
    ProbeSite& probe = set.probes[i];
    const auto is_near = [&](const Bounds<dvec3>& box) {
      return box.distance_to(set.position(probe)) < survey_reach * set.cell_of(probe);
    };
    const std::uint32_t earlier = find(probe);
    if (earlier == no_index || std::ranges::any_of(edit_.surfaces, is_near)) {
      left.push_back(i);
      continue;
    }
    probe = volume_->kept.probes[earlier];
    if (probe.placement.link == 0) continue;
    set.maps.push_back(volume_->kept.maps[probe.placement.link - 1]);
    probe.placement.link = static_cast<std::uint32_t>(set.maps.size());
  }
  return left;
}

std::uint32_t EarlierVolume::light_of(const ProbeSite& probe) const {
  const std::uint32_t earlier = find(probe);
  const bool holds = earlier < edit_.has_changed.size() && !edit_.has_changed[earlier] &&
                     volume_->kept.probes[earlier].placement.offset == probe.placement.offset;
  return holds ? earlier : no_index;
}

}  // namespace lightkiln
