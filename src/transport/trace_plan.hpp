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
  /// In the buffer cache_light, for each depth. Deeper paths use the last. Empty if there is no cache.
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
  bool refines_guides =
      true;  ///< Whether they learn from an early part of the samples too, and not from the pilot alone.
  std::uint32_t basis = shader::basis_none;
  float reach = shader::unlimited;
  std::uint32_t channel = shader::none;  ///< Of the shadowmask; none stands for the brightest sun.
  CacheLevels cache;
};

/// One way of drawing samples. Each has a pilot and a share of the budget of its own.
enum class Sampling : std::uint32_t { suns, lamps, sky, paths, occlusion, shadow, unshadowed };

/// Whether its samples are directions, drawn in strata of a guide.
constexpr bool scatters(Sampling sampling) { return sampling == Sampling::paths || sampling == Sampling::occlusion; }

/// A lone sun has no noise once every point of a receiver has been tested.
inline bool is_exact(Sampling sampling, const DeviceScene& device_scene) {
  return sampling == Sampling::suns && device_scene.has_lone_sun();
}

/// Suns come first, and paths last. It is empty if the scene has nothing that the plan could find.
inline std::vector<Sampling> list_samplings(const TracePlan& plan, const DeviceScene& device_scene) {
  if (plan.quantity == Quantity::occlusion) return {Sampling::occlusion};
  if (plan.quantity == Quantity::shadow) return {Sampling::shadow};
  if (plan.quantity == Quantity::unshadowed_light) return {Sampling::unshadowed};
  std::vector<Sampling> samplings;
  if (plan.quantity != Quantity::gathered_light) {
    if (device_scene.has(shader::feature_suns)) samplings.push_back(Sampling::suns);
    if (device_scene.has(shader::feature_lamps)) samplings.push_back(Sampling::lamps);
    if (device_scene.has(shader::feature_sky_sampling)) samplings.push_back(Sampling::sky);
  }
  if (plan.quantity != Quantity::sampled_light) samplings.push_back(Sampling::paths);
  return samplings;
}

}  // namespace lightkiln
