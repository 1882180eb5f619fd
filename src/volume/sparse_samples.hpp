// Samples that follow floors, as an export.
#pragma once

#include "transport/device_scene.hpp"
#include "volume/volume_data.hpp"

// The light as a plain list of samples: dense over the surfaces that things stand on, and thin elsewhere.

namespace lightkiln {

/// Positions, and in w the radius that each stands for.
std::vector<glm::dvec4> place_samples(const DeviceScene& device_scene, const VolumeGrid& grid,
                                      const VolumeSettings& settings);

struct SparseSamples {
  std::vector<Bounds<dvec3>> bounds;
  std::vector<glm::dvec4> places;
  std::vector<Harmonics> light;

  /// From the samples whose radius holds the point, or else from the nearest. Black outside the bounds.
  [[nodiscard]] Harmonics at(const dvec3& point) const;
};

}  // namespace lightkiln
