// Brings a document's images into its buffer views.
#pragma once

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// Moves every image into a buffer view, as PNG where glTF does not allow its format. One that cannot be had is removed
/// with a warning, and the materials that used it keep their factors.
void embed_images(Document& document, const SceneFolder& folder, Observer& observer);

}  // namespace lightkiln
