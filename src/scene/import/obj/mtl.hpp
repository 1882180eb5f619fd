// Reads the materials of an MTL file.
#pragma once

#include <string_view>

#include "lightkiln/observer.hpp"
#include "scene/import/foreign_scene.hpp"

namespace lightkiln {

/// The materials of an MTL file in any encoding, called `file_name` in messages. Refuses a bad value by its line.
/// `plain_color` is for a material that gives none.
std::vector<ForeignMaterial> read_mtl(std::string_view bytes, std::string_view file_name, const vec3& plain_color,
                                      Observer& observer);

}  // namespace lightkiln
