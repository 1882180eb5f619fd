#include "scene/gltf/read.hpp"

#include <fmt/core.h>

#include <optional>

#include "core/refusal.hpp"
#include "scene/files/files.hpp"
#include "scene/gltf/container.hpp"
#include "scene/gltf/embed_images.hpp"
#include "scene/gltf/gpu_instancing.hpp"
#include "scene/gltf/references.hpp"
#include "scene/gltf/unpack.hpp"
#include "scene/gltf/validate.hpp"

namespace lightkiln {
namespace {

/// Reads a buffer when first asked, since meshopt's fallback buffers need not exist.
class Buffers {
 public:
  Buffers(const Json& root, SharedBytes glb_chunk, const SceneFolder& folder)
      : buffers_(items(root, "buffers")), glb_chunk_(std::move(glb_chunk)), folder_(folder), bytes_(buffers_.size()) {}

  /// The bytes that `range` points at with "buffer", "byteOffset" and "byteLength".
  SharedBytes slice(const Json& range) {
    const std::size_t index = whole(range, "buffer");
    std::optional<SharedBytes>& buffer = bytes_[index];
    if (!buffer) {
      const std::string uri = text(buffers_[index], "uri");
      if (uri.empty() && index != 0) refuse_malformed(fmt::format("buffer {} has no uri", index));
      buffer = uri.empty() ? glb_chunk_ : folder_.read(uri);
    }
    const std::size_t offset = whole(range, "byteOffset", 0);
    const std::size_t length = whole(range, "byteLength");
    if (!buffer->holds(offset, length)) {
      refuse(
          fmt::format("buffer {} is cut short: it has {} bytes of at least {}", index, buffer->size(), offset + length),
          "export or copy it again");
    }
    return buffer->slice(offset, length);
  }

 private:
  std::span<const Json> buffers_;
  SharedBytes glb_chunk_;
  const SceneFolder& folder_;
  std::vector<std::optional<SharedBytes>> bytes_;
};

void load_views(Document& document, const SharedBytes& glb_chunk, const SceneFolder& folder, UnpackBudget& budget) {
  Buffers buffers(document.json, glb_chunk, folder);
  for (Json& view : editable_items(document.json, "bufferViews")) {
    const Json& meshopt = extension(view, "EXT_meshopt_compression");
    document.views.push_back(meshopt.is_null() ? buffers.slice(view)
                                               : decode_meshopt(meshopt, buffers.slice(meshopt), budget));
    for (const char* key : {"buffer", "byteOffset", "byteLength"}) view.erase(key);
    erase_extension(view, "EXT_meshopt_compression");
    erase_extension(view, "KHR_meshopt_compression");  // Optional here, so the view itself has the data.
  }
  document.json.erase("buffers");
  retract_extension(document, "EXT_meshopt_compression");
  retract_extension(document, "KHR_meshopt_compression");
}

/// A file without scenes is taken to mean all of its nodes.
void ensure_scene(Json& root) {
  if (!items(root, "scenes").empty()) return;
  std::vector<bool> is_child(items(root, "nodes").size());
  visit_path(root, "nodes/*/children/*", [&](Json& child) { is_child[child.get<std::size_t>()] = true; });
  Json scene = Json::object();
  for (std::size_t node = 0; node < is_child.size(); ++node) {
    if (!is_child[node]) append(scene, "nodes", node);
  }
  root["scene"] = append(root, "scenes", std::move(scene));
}

}  // namespace

Document read_gltf(const std::filesystem::path& file, const SceneFolder& folder, Observer& observer) {
  GltfContainer container = parse_container(read_input_file(file, "the file"));
  Document document{std::move(container.json), {}};
  check_version_and_extensions(document.json, observer);
  check_references(document.json);
  ensure_scene(document.json);
  check_hierarchy(document.json);

  UnpackBudget budget;
  load_views(document, container.binary, folder, budget);
  edit_and_sweep(document, [&] { decode_draco(document, budget); });
  edit_and_sweep(document, [&] { make_accessors_dense(document, budget); });
  edit_and_sweep(document, [&] { expand_gpu_instancing(document); });
  check_accessors_and_meshes(document);
  embed_images(document, folder, observer);
  return document;
}

}  // namespace lightkiln
