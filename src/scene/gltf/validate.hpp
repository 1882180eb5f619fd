// Refuses glTF that the later steps could not trust.
#pragma once

#include "lightkiln/observer.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// Refuses anything but glTF 2, and a required extension that we do not know. Notes the optional ones.
void check_version_and_extensions(const Json& root, Observer& observer);

/// Refuses nodes that do not form trees. References must have been checked.
void check_hierarchy(const Json& root);

/// Refuses an accessor that overruns its view, attributes of the wrong shape, and an index past the last vertex.
void check_accessors_and_meshes(const Document& document);

}  // namespace lightkiln
