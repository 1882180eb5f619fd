// The radiance cache: a coarse lightmap of both sides of the scene, for paths to end in.
//
// With T for one bounce and D for direct light, the light of up to k bounces is E_k = D + T E_(k-1). A path that has k
// bounces left when it meets a cell needs exactly E_(k-1) there, so level k is gathered with rays that end in the level
// before it, and all levels together cost little more than one ray a sample each. This is a Jacobi iteration as in
// radiosity (Goral et al. 1984), and the lightmap's own rays are its final gather (Reichert 1992). Its bias is that of
// taking a cell's mean for the point that was hit, which matters only for short rays, and those are traced on.
//
// Only the last few levels are made. The first of them follows a few whole paths through all the bounces before it, and
// those after it average their noise away. So converged light costs hardly more than four bounces.
//
// If the texels are to be denoised, so is the level that they read, over a few cells. It then needs far fewer samples.
#pragma once

#include "lightmap/kept_cache.hpp"
#include "lightmap/plot.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {

/// A texel averages the noise of many cells, so more samples than this would not show.
inline constexpr std::uint32_t max_cache_samples = 384;

/// It stays bound for as long as this lives.
struct RadianceCache {
  CacheLevels levels;  ///< For the plan that it was built for.
  Array<shader::CacheTriangle> triangles;
  Array<std::uint32_t> clear_squares;
  Array<vec4> light;
  CacheMap map;

  /// Waits for the device.
  [[nodiscard]] KeptCache keep(Device& device) const;
};

/// A cell stands only for the squares on one side of whatever stands on it, so none spans a wall.
RadianceCache build_radiance_cache(const DeviceScene& device_scene, const TracePlan& plan, const Progress& progress);

/// Traces only the cells on `changed`, a set of the atlas's plots, and takes the others from `earlier` if it can.
RadianceCache update_radiance_cache(const DeviceScene& device_scene, const TracePlan& plan, const KeptCache& earlier,
                                    const PlotSet& changed, const Progress& progress);

}  // namespace lightkiln
