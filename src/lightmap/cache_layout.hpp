// Where each triangle lies in the radiance cache's image.
#pragma once

#include <vector>

#include "transport/device_scene.hpp"

namespace lightkiln {

/// The charts once more, at a coarser scale, each in a rectangle of one image; a double-sided one has two.
struct CacheLayout {
  ivec2 size{1};
  float texels_per_cell = 1;
  std::vector<shader::Facet> facets;
  std::vector<shader::CacheTriangle> triangles;  ///< For each world triangle.
};

CacheLayout lay_out_cache(const DeviceScene& device_scene, std::uint32_t samples);

}  // namespace lightkiln
