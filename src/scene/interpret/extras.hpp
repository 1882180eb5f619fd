// What `extras.lightkiln` says, under what the settings say by name. A bad value is refused, and an unknown key warns.
#pragma once

#include <set>

#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"
#include "scene/gltf/json.hpp"

namespace lightkiln {

/// For each node, what it says itself. Throws Failure::usage for a name in the settings that matches no node.
std::vector<NodeSettings> read_node_settings(const Json& root, const Settings& settings, Observer& observer);

/// For each material. Throws Failure::usage for a name in the settings that matches none.
std::vector<MaterialSettings> read_material_settings(const Json& root, const Settings& settings, Observer& observer);

/// What a light's own extras say.
LightSettings read_light_extras(const Json& light, std::size_t index, Observer& observer);

/// What a node's extras say of a light on it.
LightSettings read_light_extras_of_node(const Json& node, std::size_t index);

/// Throws Failure::usage for the settings' mention of a `kind` of object by a name that is not among `names`.
[[noreturn]] void reject_name(std::string_view kind, const std::string& name, std::set<std::string> names,
                              std::string_view remedy = "");

}  // namespace lightkiln
