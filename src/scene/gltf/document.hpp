// A glTF asset in memory, and small edits to it.
#pragma once

#include <cstddef>
#include <vector>

#include "core/shared_bytes.hpp"
#include "scene/gltf/json.hpp"

namespace lightkiln {

inline constexpr const char* lights_extension = "KHR_lights_punctual";

/// A glTF asset without `buffers`: each buffer view has its bytes beside it. Once loaded it is also valid and plain,
/// with no URI, compression, sparse accessor or EXT_mesh_gpu_instancing left.
struct Document {
  Json json;
  std::vector<SharedBytes> views;  ///< One for each of json["bufferViews"].
};

/// glTF's numbers for what a buffer view holds.
enum class ViewTarget { other = 0, vertices = 34962, indices = 34963 };

/// glTF's numbers for how a primitive's vertices join up.
enum PrimitiveMode : std::size_t { mode_points = 0, mode_lines = 1, mode_triangles = 4, mode_triangle_fan = 6 };

/// Returns the view's index. A `stride` of 0 is tightly packed.
std::size_t add_view(Document& document, SharedBytes bytes, ViewTarget target = ViewTarget::other,
                     std::size_t stride = 0);

/// Returns the image's index.
std::size_t add_image(Document& document, SharedBytes file, std::string_view mime_type, std::string_view name);

/// Lists the extension in `extensionsUsed`.
void declare_extension(Document& document, const char* name);

/// Takes the extension out of `extensionsUsed` and `extensionsRequired`.
void retract_extension(Document& document, const char* name);

/// "TEXCOORD_<set>".
std::string uv_attribute(std::size_t set);

}  // namespace lightkiln
