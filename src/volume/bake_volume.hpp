// The steps of a volume bake, from the grid to the finished bricks.
#pragma once

#include "core/stage_clock.hpp"
#include "transport/integrator.hpp"
#include "volume/assemble.hpp"
#include "volume/earlier_volume.hpp"
#include "volume/volume_plan.hpp"

namespace lightkiln {

class VolumeBaker {
 public:
  /// Places the bricks and the probes, and finds what each can see. The settings' preset is already applied.
  /// Only the probes that `earlier` has no light for are traced.
  VolumeBaker(const DeviceScene& device_scene, const VolumePlan& plan, const Settings& settings, StageClock& clock,
              EarlierVolume earlier = {});

  /// Of the probes that are traced.
  [[nodiscard]] const Key& places() const { return volume_.probe_places; }
  [[nodiscard]] std::size_t traced_probe_count() const { return traced_.size(); }

  /// Whether the volume keeps the sun of that light group apart from the probes.
  [[nodiscard]] bool is_sun_group(std::size_t group) const { return volume_.is_sun_group(group); }
  /// For each light group that the scene has switched on, the light of each probe that is traced.
  [[nodiscard]] std::vector<std::vector<Harmonics>> trace_light(bool omits_sun, const Trace& trace);
  /// The sky's visibility and the shadows, for which the scene must have all its lights.
  void trace_visibility(const Trace& trace);
  /// Makes the volume from the light of each group.
  [[nodiscard]] BakedVolume finish(std::vector<std::vector<Harmonics>> groups);

 private:
  /// Takes from `flags` the bricks that have any of `probes`, and from the earlier volume the others.
  [[nodiscard]] std::vector<bool> settle(BrickFate fate, int level, std::vector<bool> flags,
                                         std::span<const std::uint32_t> probes) const;
  void drop_buried_bricks(std::span<const std::uint32_t> surveyed);
  void drop_predicted_bricks(const ProbeLayers& layers);
  void keep_places(std::span<const PlannedBrick> planned, std::span<const PlannedBrick> unburied);
  [[nodiscard]] TracedProbes with_earlier(TracedProbes fresh) const;
  [[nodiscard]] ProbeLayers make_layers(const TracedProbes& light) const;
  [[nodiscard]] std::unique_ptr<Integrator> integrator_for(std::uint32_t faces) const;
  [[nodiscard]] std::vector<std::vector<Harmonics>> trace_spheres(const TracePlan& plan, const Trace& trace);

  const DeviceScene& device_scene_;
  const Settings& settings_;
  StageClock& clock_;
  BakedVolume volume_;
  EarlierVolume earlier_;
  ProbeSet set_;
  std::vector<std::uint32_t> open_;
  std::vector<std::uint32_t> traced_;  ///< Some of `open_`.
  std::unique_ptr<Integrator> integrator_;
  TracedProbes light_;  ///< Of `traced_`.
};

}  // namespace lightkiln
