// Chooses what is traced as instances: meshes that repeat enough to pay for a second level.
#pragma once

#include <span>
#include <vector>

#include "backend/shader_types.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Meshes that stand together under one transform, such as a trunk and its leaves, in each of several places.
struct Repeat {
  std::size_t parts = 0;
  std::vector<std::uint32_t> instances;  ///< In Scene::instances: for each copy, its parts in one order.

  [[nodiscard]] std::size_t copies() const { return instances.size() / parts; }
};

/// Among `candidates`, which are in Scene::instances. Empty if flattening them all costs little.
std::vector<Repeat> find_repeats(const Scene& scene, std::span<const std::uint32_t> candidates);

/// The transform, mirroring and slack of a copy of triangles that lie within `half_size` of their own origin.
shader::InstanceData instance_data(const dmat4& to_world, const dvec3& half_size);

}  // namespace lightkiln
