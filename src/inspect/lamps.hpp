// Frees lamps from the bulbs around them, and finds the lights that reach nothing.
#pragma once

#include "inspect/findings.hpp"
#include "inspect/ray_caster.hpp"

namespace lightkiln {

/// Sets Light::bulb_radius and Instance::holds_lamp in `scene`, which `caster` is of.
void find_bulbs(const RayCaster& caster, Scene& scene, Findings& findings);

/// For each light, whether it is baked and lights some surface. Tells of those that do not.
std::vector<bool> find_working_lights(const RayCaster& caster, Findings& findings);

/// Where a lamp's rays end. They are spread evenly over the directions in which it shines.
std::vector<RayHit> cast_from_lamp(const RayCaster& caster, const Light& lamp);

}  // namespace lightkiln
