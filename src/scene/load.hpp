#pragma once

#include <filesystem>
#include <memory>

#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// The input as a plain, self-contained glTF, from which scene.glb is written.
struct Document;

struct LoadedScene {
  Scene scene;
  std::shared_ptr<const Document> document;
};

/// Reads and validates a scene, then applies the settings' sky, sun and node overrides. A scene that is left with no
/// light at all gets a default daylight. Throws Failure::input, or Failure::usage for a node name that matches nothing.
LoadedScene load_scene(const std::filesystem::path& file, const Settings& settings, Observer& observer);

}  // namespace lightkiln
