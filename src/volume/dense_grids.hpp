// Resamples the volume onto plain grids, for proxy volumes and exports.
#pragma once

#include "encode/texture.hpp"
#include "scene/scene.hpp"
#include "volume/volume_data.hpp"

// The volume resampled on the regular grids that engines read.

namespace lightkiln {

struct DenseGrid {
  dmat4 to_world{1.0};
  Bounds<dvec3> bounds;  ///< Before to_world.
  ivec3 resolution{1};
  bool at_corners = false;  ///< Whether the outer probes lie on the bounds, or at the centres of their cells.

  [[nodiscard]] dvec3 position(const ivec3& probe) const;
};

struct DenseTexture {
  DenseGrid grid;
  GpuTexture texture;
  float scale = 1;  ///< Light is the stored value times this.
};

/// With its probes at the centres of its cells, where three.js and Bevy read them. Throws Failure::usage past the limit
/// on probes.
DenseGrid grid_over(const VolumeGrid& volume, std::optional<float> cell);
DenseGrid proxy_grid(const Scene& scene, const ProxyRequest& request);

DenseTexture for_three_js(const ResidentVolume& volume, const DenseGrid& grid);
DenseTexture for_bevy(const ResidentVolume& volume, const DenseGrid& grid);
DenseTexture for_unity(const ResidentVolume& volume, const DenseGrid& grid, ProxyFormat format);

}  // namespace lightkiln
