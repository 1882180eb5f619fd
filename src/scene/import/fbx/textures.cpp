#include <fmt/core.h>

#include <algorithm>

#include "scene/files/text_encoding.hpp"
#include "scene/import/fbx/materials.hpp"

namespace lightkiln {
namespace {

/// A texture has a relative and an absolute name, and either may be stale.
std::string_view file_of(const FbxObject& texture, const SceneFolder& folder) {
  const std::string_view relative = texture.record->child("RelativeFilename").value(0).text;
  const std::string_view absolute = texture.record->child("FileName").value(0).text;
  return relative.empty() || (!folder.find(relative) && folder.find(absolute)) ? absolute : relative;
}

std::vector<const FbxObject*> files_under(const FbxObject& top, const SceneFolder& folder) {
  std::vector<const FbxObject*> textures{&top};
  for (std::size_t i = 0; i < textures.size(); ++i) {
    for (const FbxObject::Input& link : textures[i]->inputs) {
      if (link.object->type().ends_with("Texture") && std::ranges::count(textures, link.object) == 0)
        textures.push_back(link.object);
    }
  }
  std::erase_if(textures, [&](const FbxObject* texture) { return file_of(*texture, folder).empty(); });
  return textures;
}

MapPlacement placement_of(const FbxObject& texture, std::span<const std::string_view> uv_sets) {
  // Older exporters write records in place of the properties.
  const auto pair = [&](std::string_view key, std::string_view old_key, double fallback) {
    const FbxRecord& old = texture.record->child(old_key);
    const vec2 value = texture.vector(key, dvec3(fallback));
    return value == vec2(dvec2(fallback)) && old.values.size() == 2 ? vec2(old.values[0].number, old.values[1].number)
                                                                    : value;
  };
  const auto wrap = [&](std::string_view key) { return texture.flag(key, false) ? MapWrap::clamp : MapWrap::repeat; };
  const auto set = std::ranges::find(uv_sets, texture.text("UVSet"));
  return {.uv_set = set == uv_sets.end() ? 0 : static_cast<int>(set - uv_sets.begin()),
          .scale = pair("Scaling", "ModelUVScaling", 1),
          .offset = pair("Translation", "ModelUVTranslation", 0),
          .rotated = texture.vector("Rotation", dvec3(0)) != dvec3(0) || texture.flag("UVSwap", false),
          .wrap_u = wrap("WrapModeU"),
          .wrap_v = wrap("WrapModeV")};
}

}  // namespace

std::optional<ForeignMap> describe_fbx_texture(const FbxObject& texture, const FbxMaterialContext& context) {
  const std::vector<const FbxObject*> files = files_under(texture, context.folder);
  if (files.size() != 1) {
    context.observer.warn(
        fmt::format("the texture \"{}\" {}; bake it to one image", readable(texture.name()),
                    files.empty() ? "has no file, and is left out" : "has layers, and only the first is used"));
  }
  if (files.empty()) return std::nullopt;
  return ForeignMap{std::string(file_of(*files[0], context.folder)), placement_of(*files[0], context.uv_sets)};
}

}  // namespace lightkiln
