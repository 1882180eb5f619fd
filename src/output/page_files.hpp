// The files of what a page holds besides light.
#pragma once

#include <functional>

#include "core/archive.hpp"
#include "lightkiln/settings.hpp"
#include "lightmap/lightmap.hpp"

namespace lightkiln {

/// A file that is yet to be encoded.
struct PageFile {
  std::string kind;  ///< Its key in the manifest.
  std::string extension;
  std::function<Bytes()> encode;
};

/// The files for a page's planes: occlusion, bent normals, shadowmask and directions. `page` must outlive them.
std::vector<PageFile> plane_files(const LightmapPage& page, Directional directional);

/// Unity's directional texel, in whole 255ths.
vec4 dominant_direction(const vec3& toward, const vec3& normal);

/// The weights of 1, x, y and z, which give the light itself at the baked normal.
std::array<vec3, 4> linear_harmonics(const LightmapPage& page, std::size_t pixel);

}  // namespace lightkiln
