#include "volume/earlier_volume.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

/// In cells: no ray of a probe's survey goes farther from its lattice point.
constexpr double survey_reach = shader::depth_reach + 1;
/// In its own cells: no surface or lamp that is farther calls for a brick.
constexpr double placing_reach = 2 * brick_cells + 1;

}  // namespace

EarlierVolume::EarlierVolume(const BakedVolume& volume, VolumeEdit edit) : volume_(&volume), edit_(std::move(edit)) {
  probes_.reserve(volume.kept.probes.size());
  for (std::uint32_t i = 0; i < volume.kept.probes.size(); ++i) probes_.emplace(volume.kept.probes[i].key(), i);
  for (const KeptBrick& brick : volume.kept.bricks) fates_.emplace(brick_key(brick), brick.fate);
}

std::vector<PlannedBrick> EarlierVolume::merge_bricks(const std::vector<PlannedBrick>& placed) const {
  if (volume_ == nullptr) return placed;
  const VolumeGrid& grid = volume_->grid;
  // Far from the edit nothing is decided anew, since rounding could decide it otherwise.
  const auto is_near = [&](const Brick& brick, const std::vector<Bounds<dvec3>>& boxes, double cells) {
    const Bounds<dvec3> own = brick.bounds(grid);
    const Bounds<dvec3> around{own.low - cells * grid.cell, own.high + cells * grid.cell};
    return std::ranges::any_of(boxes, [&](const Bounds<dvec3>& box) { return box.overlaps(around); });
  };
  std::unordered_map<std::uint64_t, const PlannedBrick*> wanted;
  for (const PlannedBrick& brick : placed) wanted.emplace(brick_key(brick), &brick);
  std::vector<PlannedBrick> bricks;
  for (const Brick& brick : volume_->kept.bricks) {
    const auto found = wanted.find(brick_key(brick));
    if (found != wanted.end()) {
      bricks.push_back(*found->second);
    } else if (brick.level > 0 || !is_near(brick, edit_.surfaces, 1)) {
      bricks.push_back({brick});
    }
  }
  for (const PlannedBrick& brick : placed) {
    const double cells = volume_->kept.follows_haunts ? 1 : placing_reach * level_size(brick.level);
    if (!fate_of(brick) && is_near(brick, edit_.additions, cells)) bricks.push_back(brick);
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
