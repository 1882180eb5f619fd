// Decides whether a scene needs the default daylight.
#pragma once

#include "inspect/findings.hpp"
#include "inspect/ray_caster.hpp"

namespace lightkiln {

/// The instances whose emission together really lights the scene, brightest first; none if it only glows a little.
std::vector<std::uint32_t> find_lighting_emitters(const RayCaster& caster);

/// Gives `scene` the default daylight if nothing else lights it, and tells what was chosen. `works` is from
/// find_working_lights().
void choose_daylight(Scene& scene, const Settings& settings, const Surfaces& surfaces, const std::vector<bool>& works,
                     std::span<const std::uint32_t> emitters, Findings& findings);

/// Adds the default sky and sun.
void add_daylight(Scene& scene, const Settings& settings);

}  // namespace lightkiln
