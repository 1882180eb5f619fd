// What the bake made of a scene's lights, sky and nodes, so that a loader can show the same.
#pragma once

#include "output/bake_folder.hpp"
#include "scene/load.hpp"

namespace lightkiln {

/// Enters "lights", "sky" and "nodes" in the manifest, and writes the sky's image.
void describe_scene(BakeFolder& folder, const LoadedScene& input, OrderedJson& manifest);

}  // namespace lightkiln
