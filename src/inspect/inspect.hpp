// Makes sense of a scene as its author saw it: what is sky, what is a bulb, what lights it, and which sides show.
#pragma once

#include "inspect/sides.hpp"

namespace lightkiln {

struct Inspection {
  Findings findings;
  bool doubts_units = false;
  std::optional<int> bounces;  ///< The settings' own, or else as many as the light needs to converge.
};

/// Makes every guess, and changes a loaded scene to suit. The result depends on nothing but the arguments.
/// `review_sides` sees the scene before any instance is cut by its sides, and may change the choices.
Inspection inspect_scene(Scene& scene, const Settings& settings,
                         const std::function<void(SideChoices&)>& review_sides = {});

/// For drawing a scene that was baked: finds its backdrops and bulbs again, and adds the daylight if it had that.
void inspect_baked_scene(Scene& scene, const Settings& settings, bool had_daylight);

}  // namespace lightkiln
