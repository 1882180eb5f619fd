// What a bake refuses or warns of: in its settings, against its scene, and in its result.
#pragma once

#include "bake/light_scene.hpp"

namespace lightkiln {

/// Throws Failure::usage for all that the settings alone rule out. Returns them.
Settings checked(Settings settings);

/// The same for what the scene rules out, and warns of settings that will have no effect on it.
void check_against_scene(const Settings& settings, const Scene& scene, Observer& observer);

/// Tells of a budget that the atlas is past, or that leaves too few texels to show shadows.
void check_budget(const Atlas& atlas, const Settings& settings, bool doubts_units, Observer& observer);

/// Warns of a result that is probably not what was meant.
void check_result(const LitScene& lit, const Scene& scene, const Settings& settings, Observer& observer);

}  // namespace lightkiln
