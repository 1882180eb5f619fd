// What an update can take from the volume of the bake before it.
#pragma once

#include "volume/baked_volume.hpp"

namespace lightkiln {

/// How an edit bears on a volume. Boxes are in the world.
struct VolumeEdit {
  std::vector<Bounds<dvec3>> surfaces;   ///< Round those that have gone or come.
  std::vector<Bounds<dvec3>> additions;  ///< Round the surfaces and the lamps that have come.
  std::vector<bool> has_changed;         ///< For each open probe of KeptProbes, whether its light has.
};

/// One that is made of nothing knows of no brick or probe, so a first bake goes the same way.
class EarlierVolume {
 public:
  EarlierVolume() = default;
  /// `volume` must outlive it.
  EarlierVolume(const BakedVolume& volume, VolumeEdit edit);

  /// Null if there is none.
  [[nodiscard]] const BakedVolume* volume() const { return volume_; }
  [[nodiscard]] bool has_same_surfaces() const { return volume_ != nullptr && edit_.surfaces.empty(); }

  /// The earlier bricks in their order, so that chunks keep their bytes, and those of `placed` that the edit calls for.
  [[nodiscard]] std::vector<PlannedBrick> merge_bricks(const std::vector<PlannedBrick>& placed) const;
  [[nodiscard]] std::optional<BrickFate> fate_of(const Brick& brick) const;

  /// Gives the open probes that no changed surface is near their places and their depth maps. Returns the others.
  [[nodiscard]] std::vector<std::uint32_t> restore_places(ProbeSet& set) const;
  /// Its index in KeptProbes, if the probe stands where it did and its light still holds; else `no_index`.
  [[nodiscard]] std::uint32_t light_of(const ProbeSite& probe) const;

 private:
  [[nodiscard]] std::uint32_t find(const ProbeSite& probe) const;

  const BakedVolume* volume_ = nullptr;
  VolumeEdit edit_;
  std::unordered_map<std::uint64_t, std::uint32_t> probes_;
  std::unordered_map<std::uint64_t, BrickFate> fates_;
};

}  // namespace lightkiln
