// The bricks and probes of a volume that is being baked.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "volume/place_bricks.hpp"

namespace lightkiln {

/// A place on one level's lattice as one number. It may lie a little outside the grid.
inline std::uint64_t lattice_key(const ivec3& place, int level) {
  const glm::u64vec3 shifted(place + 64);
  return shifted.x | shifted.y << 20U | shifted.z << 40U | static_cast<std::uint64_t>(level) << 60U;
}

inline int level_of_key(std::uint64_t key) { return static_cast<int>(key >> 60U); }

inline std::uint64_t brick_key(const Brick& brick) {
  return lattice_key(brick.corner / level_size(brick.level), brick.level);
}

struct ProbeSite {
  ivec3 lattice{0};  ///< In its level's cells.
  int level = 0;
  ProbePlacement placement;  ///< Its link is into ProbeSet::maps.
  bool in_bounds = true;
  bool near_geometry = false;

  [[nodiscard]] std::uint64_t key() const { return lattice_key(lattice, level); }
  [[nodiscard]] double cell(const VolumeGrid& grid) const { return grid.cell * level_size(level); }
  [[nodiscard]] dvec3 position(const VolumeGrid& grid) const {
    return grid.origin + (dvec3(lattice) + dvec3(placement.offset) / double{shader::offset_steps}) * cell(grid);
  }
};

/// Bricks and their probes, each of which is there once however many bricks share it.
class ProbeSet {
 public:
  ProbeSet(const VolumeGrid& layout, std::vector<PlannedBrick> planned);

  [[nodiscard]] double cell_of(const ProbeSite& probe) const { return probe.cell(grid); }
  [[nodiscard]] dvec3 position(const ProbeSite& probe) const { return probe.position(grid); }
  [[nodiscard]] std::array<std::uint32_t, brick_probes> probes_of(const Brick& brick) const;
  /// `no_index` if there is none.
  [[nodiscard]] std::uint32_t find(const ivec3& lattice, int level) const;
  /// The probes of the bricks that are left which hold light of their own, in order.
  [[nodiscard]] std::vector<std::uint32_t> open_probes() const;

  /// Removes the flagged bricks and returns how many they were. Unless they lie inside solids, the probes that they
  /// shared with others now border on a coarser level.
  std::size_t drop(const std::vector<bool>& flags, bool inside_solids);

  VolumeGrid grid;
  std::vector<PlannedBrick> bricks;
  std::vector<ProbeSite> probes;
  std::vector<DepthMap> maps;

 private:
  void defer_borders();

  std::unordered_map<std::uint64_t, std::uint32_t> indices_;
  std::unordered_set<std::uint64_t> covered_;  ///< Bricks that are there or in solids, by their place on their level.
};

}  // namespace lightkiln
