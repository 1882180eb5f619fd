// Reads the options and the file name of a texture in MTL.
#pragma once

#include <string_view>

#include "scene/import/foreign_scene.hpp"

namespace lightkiln {

struct MtlMap {
  ForeignMap map;
  float gain = 1;                     ///< From -mm, or -bm on a bump map.
  std::vector<std::string> unheeded;  ///< Options that would change it, but cannot be applied.
};

/// From what follows a keyword such as map_Kd: options, and then a file's name. Empty if an option lacks its value.
std::optional<MtlMap> parse_mtl_map(std::string_view text, bool is_bump);

}  // namespace lightkiln
