// Decides what an update traces, by measuring where the edit has changed the light.
#pragma once

#include "core/stage_clock.hpp"
#include "lightmap/lightmap.hpp"
#include "update/edit.hpp"
#include "update/plot_tree.hpp"
#include "volume/earlier_volume.hpp"

namespace lightkiln {

/// The changes that updates have left untraced. They add up until they are worth tracing, so error cannot pile up.
struct Drifts {
  std::vector<std::uint64_t> keys;  ///< Of plots or of probes.
  std::vector<Drift> values;        ///< The same number for each.

  static void members(auto& self, auto& visit) { visit(self.keys, self.values); }
};

struct Untraced {
  std::vector<Drifts> levels;  ///< Of detail: for each plot, that of each light group.
  Drifts probes;               ///< For each face of each light group.

  static void members(auto& self, auto& visit) { visit(self.levels, self.probes); }
};

/// An edited scene, and the light that it had before.
struct RetraceInput {
  const Edit& edit;
  const Sky& sky;
  std::vector<std::string> groups;
  const Atlas& atlas;  ///< Of the scene after the edit.
  std::span<const LightmapPage> pages;
  const BakedVolume* volume = nullptr;
  int samples = 1;
  int bounces = 0;
  float occlusion_reach = 0;
  int gutter = 1;  ///< How far from its texels a chart owns pixels.
};

struct LevelRetrace {
  Retrace texels;                 ///< Of the charts that are baked at this level.
  PlotSet cells;                  ///< The changed plots of all that are shown at it, for the radiance cache.
  std::size_t traced_pixels = 0;  ///< With the fringe.
};

struct RetracePlan {
  std::vector<LevelRetrace> levels;
  VolumeEdit volume;
  double texel_share = 0;  ///< That has changed, without the fringe.
  Untraced untraced;       ///< Once this plan is carried out.
};

RetracePlan choose_retrace(const RetraceInput& input, const Untraced& untraced, StageClock& clock);

}  // namespace lightkiln
