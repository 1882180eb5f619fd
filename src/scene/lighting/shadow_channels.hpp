// Shares the shadowmask's channels among the stationary lights.
#pragma once

#include <span>

#include "lightkiln/observer.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

struct Sphere {
  dvec3 center{0};
  double radius = 0;  ///< Infinite for a light that has no range.
};

/// Holds all that the light can reach.
Sphere reach_of(const Light& light);

/// Gives each stationary light one of the shadowmask's four channels, which lights share only where their reaches do
/// not overlap. One that does not fit becomes static, with a warning.
void assign_shadow_channels(std::span<Light> lights, Observer& observer);

/// Whether any light has a channel.
bool has_shadowmask(std::span<const Light> lights);

}  // namespace lightkiln
