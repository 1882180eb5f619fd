// The change that an edit makes to the light of one light group, as it is measured step by step.
//
// With E for the light before the edit, T for a bounce and D for direct light, the change is
//
//     dE = dD + dT E + T dE.
//
// The first two terms have their sources at the edit, so they are sampled from there: changed lights from each plot
// (lamp_change.cpp), and changed surfaces by photons, negative ones for the light that they stop (photons.cpp). The
// last carries that on through the scene, as in incremental radiosity (Chen 1990), over sightlines between plots
// (spread.cpp). All of it is only good enough to tell where to trace: no texel ever takes its value from here.
#pragma once

#include "lightmap/lightmap.hpp"
#include "update/illumination.hpp"
#include "update/probe_tally.hpp"

namespace lightkiln {

/// One level of detail of an edited scene.
struct EditedLevel {
  const Edit& edit;
  dvec3 origin;
  const ScenePart& lasting;
  const ScenePart& gone;
  const ScenePart& come;
  const PlotIndex& index;
  const PlotShapes& shapes;
  int bounces = 0;
  float occlusion_reach = 0;  ///< Zero if none is baked.
  float tolerance = 0;        ///< The drift that is left untraced.
};

struct PlotChange {
  vec4 sum{0};         ///< Of irradiance / pi; and in w, of the share that is open.
  float variance = 0;  ///< Of its drift.
  /// The most that any place in it may have changed, as a share of the light there.
  float contrast = 0;
};

class LightChange {
 public:
  /// `pages` and `volume`, which may be null, have the light before the edit. `sky` is null if it is in another group.
  LightChange(const EditedLevel& of, std::span<const LightmapPage> pages, const BakedVolume* volume, std::size_t number,
              std::string name, const SplitSky* its_sky);

  [[nodiscard]] vec3 light_at(const PagePixel& at) const { return pages_[at.page]->at(at.pixel.x, at.pixel.y); }
  [[nodiscard]] vec3 baseline_at(const PagePixel& at) const { return baseline_of(light_at(at), dark_); }
  [[nodiscard]] const vec3& baseline(std::size_t plot) const { return baselines_[plot]; }
  [[nodiscard]] Drift drift_of(std::size_t plot, const vec4& change) const {
    // Where all was black, its square must still be a number.
    constexpr float most = 1e6F;
    return clamp(change / vec4(baselines_[plot], 1), -most, most);
  }

  /// The plot that takes the light which meets a lasting surface there, and how much of it.
  [[nodiscard]] std::pair<PagePixel, float> receiver_at(const Contact& contact) const;
  /// One sample of a plot's change.
  void add(std::size_t plot, const vec4& change) {
    plots[plot].sum += change;
    plots[plot].variance += shader::square(size_of(drift_of(plot, change)));
  }

  const EditedLevel& scene;
  std::string group;
  const SplitSky* sky;
  std::vector<PlotChange> plots;
  std::optional<ProbeTally> probes;

 private:
  std::vector<const Image<vec3>*> pages_;
  float dark_ = 0;
  std::vector<vec3> baselines_;
};

/// Adds the direct light of the lights that have changed.
void add_lamp_change(LightChange& change);
/// That light at one place, by one sample.
vec3 lamp_change_at(const LightChange& change, const Contact& contact, Dice& dice);

/// Adds what the changed surfaces stop, reflect and emit.
void add_photons(LightChange& change);

/// Adds the bounces of all that has been added.
void spread_change(LightChange& change);

}  // namespace lightkiln
