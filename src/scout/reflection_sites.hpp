// Places the reflection probes.
#pragma once

#include <vector>

#include "lightkiln/observer.hpp"
#include "scene/reflection_site.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// Those of the config and, with --reflections, one for each other room and one for outdoors. Where they overlap the
/// earlier holds: smaller rooms come first, and those without a room last.
std::vector<ReflectionSite> place_reflection_probes(const Scene& scene, const Settings& settings, Observer& observer);

}  // namespace lightkiln
