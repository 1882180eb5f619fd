// Groups instances by what they can share: the charts of a mesh, and their shapes.
#pragma once

#include <span>
#include <vector>

#include "atlas/scout.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Instances of one mesh whose scales and whose light are so alike that the same chart shapes serve them all.
struct Family {
  std::uint32_t mesh = 0;   ///< In the unwrapped meshes.
  glm::dmat3 to_metres{1};  ///< With the density scale.
  std::vector<std::uint32_t> instances;
  double area = 0;             ///< Of one member, in square metres.
  double squared_lengths = 0;  ///< Of its triangles that have area.
  /// For each chart, what multiplies the atlas's density.
  std::vector<float> chart_scales;
};

/// The families that share the charts of one mesh.
struct SharedMesh {
  std::uint32_t source = 0;       ///< In Scene::meshes.
  std::vector<Family*> families;  ///< The largest first.
  double lengthening = 1;         ///< A smaller one can still be this much longer, and must fit a page too.
};

/// Of the lightmapped instances that have area. Their `mesh` is still the scene's. `weights` is as for
/// build_atlas().
std::vector<Family> find_families(const Scene& scene, std::span<const DetailSample> samples,
                                  std::span<const float> weights);

/// One for each mesh, and more for instances of a very different shape. Points the families at them.
std::vector<SharedMesh> share_meshes(std::span<Family> families);

}  // namespace lightkiln
