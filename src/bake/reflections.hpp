// Bakes the reflection probes, from the finished light.
#pragma once

#include "core/stage_clock.hpp"
#include "output/bake_folder.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

inline bool has_reflections(const Settings& settings) {
  return settings.reflections.value_or(false) || !settings.reflection_probes.empty();
}

/// If the settings ask for any. The lightmaps and the volume are already in `folder` and in the manifest.
void bake_reflections(BakeFolder& folder, const Scene& scene, const Settings& settings, OrderedJson& manifest,
                      StageClock& clock, Observer& observer);

}  // namespace lightkiln
