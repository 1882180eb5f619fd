// What a trace is to estimate, and the ways of sampling that follow from that.
#pragma once

#include <cstdint>
#include <vector>

#include "transport/device_scene.hpp"

namespace lightkiln {

enum class Quantity : std::uint32_t {
  light,             ///< Irradiance / pi: the sum of the next two.
  sampled_light,     ///< What light sampling finds: the sharp shadows.
  gathered_light,    ///< What scattered rays find: bounces, and broad sources.
  occlusion,         ///< The share of scattered rays that meet nothing within `reach`.
  shadow,            ///< The share that is in view of the light of `channel`.
  unshadowed_light,  ///< From the stationary lights of `channel`, with no rays.
};

/// Where paths may end in the radiance cache, whose buffers are bound.
struct CacheLevels {
  /// The first cell of the level for each depth. Deeper paths use the last. Empty if there is no cache.
  std::vector<std::uint32_t> starts;
  std::uint32_t width = 0;  ///< Of its image.
};

struct TracePlan {
  Quantity quantity = Quantity::light;
  std::uint32_t samples = 1;  ///< For the average receiver.
  int bounces = 0;
  std::uint32_t seed = 0;
  bool stationary_lights = false;  ///< Whether their direct light counts; their bounces always do.
  bool omits_first_sun = false;    ///< Leaves out the direct light of the brightest, but not its bounces.
  bool denoised = false;           ///< Whether a denoiser follows.
  /// Whether the guides learn from an early part of the samples too, and not from the pilot alone.
  bool refines_guides = true;
  std::uint32_t basis = shader::basis_none;
  float reach = shader::unlimited;
  std::uint32_t channel = shader::none;  ///< Of the shadowmask; none stands for the brightest sun.
  CacheLevels cache;
  /// If the receivers are only some of a bake's, the number of all, so that they get the samples that they would there.
  std::size_t all_receivers = 0;
};

/// One way of drawing samples. Each has a pilot and a share of the budget of its own.
struct Sampling {
  enum Kind : std::uint32_t { suns, lamps, sky, paths, occlusion, shadow, unshadowed };

  Kind kind = paths;
  /// The light groups that its samples have a result for: a source's own, or all of them for paths.
  std::uint32_t first_light_group = 0;
  std::uint32_t light_groups = 1;
  shader::LightSource source{};
  bool is_exact = false;  ///< A lone sun has no noise once every point of a receiver has been tested.

  /// Whether its samples are directions, drawn in strata of a guide.
  [[nodiscard]] bool scatters() const { return kind == paths || kind == occlusion; }
  [[nodiscard]] bool serves(std::uint32_t light_group) const { return light_group - first_light_group < light_groups; }
};

/// How many light groups a plan's result has.
inline std::uint32_t count_light_groups(const TracePlan& plan, const DeviceScene& device_scene) {
  return plan.quantity <= Quantity::gathered_light ? device_scene.light_group_count() : 1;
}

/// The scene's sources in their order, and paths last. It is empty if the scene has nothing that the plan could find.
inline std::vector<Sampling> list_samplings(const TracePlan& plan, const DeviceScene& device_scene) {
  if (plan.quantity == Quantity::occlusion) return {{Sampling::occlusion}};
  if (plan.quantity == Quantity::shadow) return {{Sampling::shadow}};
  if (plan.quantity == Quantity::unshadowed_light) return {{Sampling::unshadowed}};
  std::vector<Sampling> samplings;
  for (const auto& [source, is_lone_sun] : device_scene.sources()) {
    const Sampling::Kind kind = source.kind == shader::feature_suns    ? Sampling::suns
                                : source.kind == shader::feature_lamps ? Sampling::lamps
                                                                       : Sampling::sky;
    if (plan.quantity != Quantity::gathered_light)
      samplings.push_back({kind, source.light_group, 1, source, is_lone_sun});
  }
  if (plan.quantity != Quantity::sampled_light)
    samplings.push_back({Sampling::paths, 0, device_scene.light_group_count()});
  return samplings;
}

}  // namespace lightkiln
