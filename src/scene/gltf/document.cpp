#include "scene/gltf/document.hpp"

namespace lightkiln {

std::size_t add_view(Document& document, SharedBytes bytes, ViewTarget target, std::size_t stride) {
  Json view = Json::object();
  if (target != ViewTarget::other) view["target"] = static_cast<int>(target);
  if (stride != 0) view["byteStride"] = stride;
  document.views.push_back(std::move(bytes));
  return append(document.json, "bufferViews", std::move(view));
}

std::size_t add_image(Document& document, SharedBytes file, std::string_view mime_type, std::string_view name) {
  const std::size_t view = add_view(document, std::move(file));
  return append(document.json, "images", {{"bufferView", view}, {"mimeType", mime_type}, {"name", name}});
}

void declare_extension(Document& document, const char* name) {
  const auto used = items(document.json, "extensionsUsed");
  if (std::find(used.begin(), used.end(), Json(name)) == used.end()) append(document.json, "extensionsUsed", name);
}

void retract_extension(Document& document, const char* name) {
  for (const char* list : {"extensionsUsed", "extensionsRequired"}) {
    if (items(document.json, list).empty()) continue;
    std::erase(document.json[list].get_ref<Json::array_t&>(), Json(name));
    if (document.json[list].empty()) document.json.erase(list);
  }
}

std::string uv_attribute(std::size_t set) { return "TEXCOORD_" + std::to_string(set); }

}  // namespace lightkiln
