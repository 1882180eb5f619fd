// Spends a number of texels where the light needs them.
#pragma once

#include "atlas/regions.hpp"

namespace lightkiln {

/// Parts the samples by mesh, and tells from them about how dense each mesh will be.
class LightFollower {
 public:
  /// `limits` has all but the price. `samples` is not empty; it and `shared` must outlive this.
  LightFollower(const Scene& scene, std::span<const DetailSample> samples, std::span<const SharedMesh> shared,
                const TexelPrice& limits, double texels);

  /// For unwrapping it, before its regions have their own.
  [[nodiscard]] double density_of(std::size_t mesh) const;

  /// Cuts the meshes into regions, and gives each family its densities. Returns whether the light wanted more texels
  /// than there are.
  bool spend(std::span<FlatMesh> meshes, std::span<ChartCutter> cutters) const;

 private:
  std::span<const SharedMesh> shared_;
  std::vector<std::vector<MeshSample>> samples_;  ///< For each mesh.
  TexelPrice limits_;
  double texels_;
  double texels_per_sample_;
  UsualSample usual_;
};

}  // namespace lightkiln
