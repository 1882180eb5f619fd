// The steps of a volume bake, from the grid to the finished bricks.
#pragma once

#include "core/stage_clock.hpp"
#include "transport/integrator.hpp"
#include "volume/baked_volume.hpp"
#include "volume/probe_set.hpp"

namespace lightkiln {

class VolumeBaker {
 public:
  /// Places the bricks and the probes, and finds what each can see. The settings' preset is already applied.
  VolumeBaker(const DeviceScene& device_scene, const VolumeGrid& grid, const Settings& settings, StageClock& clock);

  /// Of the probes that are traced.
  [[nodiscard]] const Key& places() const { return volume_.probe_places; }

  /// For each probe that is traced, under the scene's lighting as it is.
  [[nodiscard]] std::vector<Harmonics> trace_light(const Trace& trace);
  /// The sky's visibility and the shadows, for which the scene must have all its lights.
  void trace_visibility(const Trace& trace);
  /// Makes the volume from the light of each group.
  [[nodiscard]] BakedVolume finish(std::vector<std::vector<Harmonics>> groups);

 private:
  void drop_buried_bricks();
  void keep_budget();
  [[nodiscard]] std::unique_ptr<Integrator> integrator_for(std::uint32_t faces) const;
  [[nodiscard]] std::vector<Harmonics> trace_spheres(const TracePlan& plan, const Trace& trace);

  const DeviceScene& device_scene_;
  const Settings& settings_;
  StageClock& clock_;
  BakedVolume volume_;
  ProbeSet set_;
  std::vector<std::uint32_t> traced_;
  std::unique_ptr<Integrator> integrator_;
  std::vector<std::array<vec4, 2>> shadows_;  ///< For each traced probe, ProbeLight's sky and mask.
};

}  // namespace lightkiln
