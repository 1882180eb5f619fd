// Places a document's nodes in the world, each with its settings.
#pragma once

#include <cstdint>
#include <vector>

#include "core/math.hpp"
#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"
#include "scene/gltf/json.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// A node with all that it inherits.
struct PlacedNode {
  dmat4 to_world{1.0};
  Mobility mobility = Mobility::fixed;
  NodeSettings settings;
  std::uint32_t parent = no_index;
  int lod = 0;
  bool last_lod = true;
};

struct Hierarchy {
  std::vector<PlacedNode> nodes;     ///< Every node of the document, at rest.
  std::vector<std::uint32_t> shown;  ///< Those that the default scene shows, depth first.
  std::vector<Helper> helpers;       ///< Those that it would show, but for their names or their marks.
};

Hierarchy place_nodes(const Json& root, const Settings& settings, Observer& observer);

/// Whether a primitive is a list, strip or fan with positions, and so can be baked.
bool is_surface(const Json& primitive);

}  // namespace lightkiln
