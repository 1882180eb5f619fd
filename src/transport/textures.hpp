// Fits a scene's images into a device.
//
// Colour only tints light, so it can be made smaller. What decides where light passes needs every pixel, but only one
// channel of it, and so is kept apart at a byte a pixel.
#pragma once

#include <map>

#include "backend/device.hpp"
#include "lightkiln/observer.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// The last two are all three: as sRGB, and as they are stored.
enum class Channels { red, green, blue, alpha, color, vector };

/// Where each image lies in the buffer texture_words, by its index and what is read of it.
using TexturePlaces = std::map<std::pair<std::uint32_t, Channels>, shader::TextureData>;

/// Where the images do not fit, their colours are halved until they do, with a note.
TexturePlaces upload_images(Device& device, const Scene& scene, Observer& observer);

}  // namespace lightkiln
