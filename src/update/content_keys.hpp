// Hashes of materials and lights that ignore their names and their numbers. `images` has the key of each image.
// They clear what does not count and hash the rest, so that a new member cannot escape the cache or an update.
#pragma once

#include <span>

#include "core/key.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

std::vector<Key> image_keys(const Scene& scene);

/// Of all that it does to light which meets it.
Key reflection_key(Material material, std::span<const Key> images);
Key emission_key(const Material& material, std::span<const Key> images);
/// Without its group and its channel.
Key light_key(Light light, std::span<const Key> images);

}  // namespace lightkiln
