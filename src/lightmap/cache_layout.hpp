// Where each triangle lies in the radiance cache's image.
#pragma once

#include <vector>

#include "lightmap/kept_cache.hpp"
#include "transport/device_scene.hpp"

namespace lightkiln {

/// The charts once more, at a coarser scale, each in a rectangle of one image; a double-sided one has two.
struct CacheLayout {
  CacheMap map;
  std::vector<shader::Facet> facets;
  std::vector<shader::CacheTriangle> triangles;  ///< For each world triangle.
};

CacheLayout lay_out_cache(const DeviceScene& device_scene, std::uint32_t samples);

/// Leaves the charts that `earlier` has where they are, and adds the others below. Empty if most of it would be waste.
std::optional<CacheLayout> extend_cache(const DeviceScene& device_scene, std::uint32_t samples,
                                        const CacheMap& earlier);

}  // namespace lightkiln
