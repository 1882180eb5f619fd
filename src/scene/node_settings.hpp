#pragma once

#include <vector>

#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"
#include "scene/gltf/json.hpp"

namespace lightkiln {

/// What each node says for itself in `extras.lightkiln`, under what `settings` says for its name. Warns of every key
/// that has no effect, on nodes and elsewhere.
std::vector<NodeSettings> read_node_settings(const Json& root, const Settings& settings, Observer& observer);

}  // namespace lightkiln
