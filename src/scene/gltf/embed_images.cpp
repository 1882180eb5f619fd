#include "scene/gltf/embed_images.hpp"

#include <fmt/core.h>

#include "lightkiln/error.hpp"
#include "scene/files/uri.hpp"
#include "scene/gltf/references.hpp"
#include "scene/images/texture_file.hpp"

namespace lightkiln {
namespace {

/// Returns what kept it from embedding the image, if anything did. `core` images are some texture's own `source`.
std::optional<std::string> embed_image(Document& document, Json& image, std::size_t index, bool core,
                                       const SceneFolder& folder) {
  const std::string uri = text(image, "uri");
  if (!uri.empty() && !is_data_uri(uri) && !image.contains("name")) image["name"] = uri;
  SharedBytes file;
  try {
    file = uri.empty() ? document.views[whole(image, "bufferView")] : folder.read(uri);
  } catch (const Error& error) {
    return error.what();
  }

  std::string mime_type(sniff_mime_type(file));
  const bool convert = core && mime_type != "image/png" && mime_type != "image/jpeg" && mime_type != "image/ktx2";
  if (convert) {
    texture_pixel_count(file, label("image", image, index));
    const std::optional<TexturePixels> pixels = decode_texture(file);
    if (!pixels) return "its format cannot be decoded; save it as PNG or JPEG";
    file = encode_png(*pixels);
    mime_type = "image/png";
  }
  image["mimeType"] = mime_type.empty() ? text(image, "mimeType", "application/octet-stream") : mime_type;
  if (convert || !uri.empty()) image["bufferView"] = add_view(document, std::move(file));
  image.erase("uri");
  return std::nullopt;
}

/// Takes lost images out of `texture`; true if that leaves it with none.
bool forget_sources(Json& texture, const std::vector<bool>& lost) {
  const auto is_lost = [&](const Json& owner) { return owner.contains("source") && lost[whole(owner, "source")]; };
  bool changed = is_lost(texture);
  if (changed) texture.erase("source");
  bool has_source = texture.contains("source");
  const Json extensions = member(texture, "extensions");
  for (const auto& entry : extensions.items()) {
    if (is_lost(entry.value())) {
      erase_extension(texture, entry.key().c_str());
      changed = true;
    } else if (entry.value().contains("source")) {
      has_source = true;
    }
  }
  return changed && !has_source;
}

/// Some exporters give a KTX2 image as a texture's own source, which glTF does not allow.
void move_ktx2_to_extension(Document& document) {
  for (Json& texture : editable_items(document.json, "textures")) {
    if (!texture.contains("source")) continue;
    if (text(items(document.json, "images")[whole(texture, "source")], "mimeType") != "image/ktx2") continue;
    texture["extensions"]["KHR_texture_basisu"]["source"] = texture["source"];
    texture.erase("source");
    declare_extension(document, "KHR_texture_basisu");
  }
}

void remove_images(Document& document, const std::vector<bool>& lost) {
  std::vector<bool> empty_textures;
  for (Json& texture : editable_items(document.json, "textures")) {
    empty_textures.push_back(forget_sources(texture, lost));
  }
  for (Json& material : editable_items(document.json, "materials")) {
    erase_texture_infos(material, [&](const Json& info) -> bool { return empty_textures[whole(info, "index")]; });
  }
  remove_entries(document, "textures", empty_textures);
  remove_entries(document, "images", lost);
}

}  // namespace

void embed_images(Document& document, const SceneFolder& folder, Observer& observer) {
  const std::span<Json> images = editable_items(document.json, "images");
  std::vector<bool> core(images.size());
  visit_path(document.json, "textures/*/source", [&](Json& index) { core[index.get<std::size_t>()] = true; });

  std::vector<bool> lost(images.size());
  for (std::size_t i = 0; i < images.size(); ++i) {
    const std::optional<std::string> problem = embed_image(document, images[i], i, core[i], folder);
    if (!problem) continue;
    lost[i] = true;
    observer.warn(fmt::format("{} is left out, and its materials use their factors alone: {}",
                              label("image", images[i], i), *problem));
  }
  remove_images(document, lost);
  move_ktx2_to_extension(document);
}

}  // namespace lightkiln
