#include "export/combined_glb.hpp"

#include <map>

#include "export/lightmap_materials.hpp"
#include "scene/gltf/accessors.hpp"
#include "scene/gltf/container.hpp"
#include "scene/gltf/references.hpp"

namespace lightkiln {
namespace {

/// Black and fully rough metal reflects next to nothing, so this is unlit in core glTF, with no extension to support.
Json unlit_material(const Material& source, bool single_sided, std::size_t texture) {
  Json material{
      {"name", source.name},
      {"doubleSided", source.double_sided && !single_sided},
      {"emissiveFactor", {1, 1, 1}},
      {"emissiveTexture", {{"index", texture}}},
      {"pbrMetallicRoughness", {{"baseColorFactor", {0, 0, 0, 1}}, {"metallicFactor", 1}, {"roughnessFactor", 1}}}};
  if (source.alpha_mode == AlphaMode::opaque && source.transmission == 0) return material;
  material["pbrMetallicRoughness"]["baseColorTexture"] = {{"index", texture}};
  material["alphaMode"] = source.alpha_mode == AlphaMode::mask && source.transmission == 0 ? "MASK" : "BLEND";
  return material;
}

/// The atlas becomes the only UV set, since some viewers read no other.
void keep_only_atlas(Document& document, Json& primitive) {
  const Json atlas_uvs = primitive["attributes"][uv_attribute(lightmap_set)];
  const auto strip = [](Json& attributes) {
    std::erase_if(attributes.get_ref<Json::object_t&>(),
                  [](const auto& it) { return it.first.starts_with("TEXCOORD_") || it.first.starts_with("COLOR_"); });
  };
  strip(primitive["attributes"]);
  for (Json& target : editable_items(primitive, "targets")) {
    strip(target);
    if (!target.empty()) continue;
    // A target must move something.
    const std::size_t count = read_accessor(document, atlas_uvs.get<std::size_t>()).count;
    target["POSITION"] = add_attribute(document, "POSITION", float_elements(std::vector<float>(3 * count), 3));
  }
  primitive["attributes"][uv_attribute(0)] = atlas_uvs;
  erase_extension(primitive, "KHR_materials_variants");
}

/// Takes out of the lists the extensions that left with the old materials.
void retract_unused_extensions(Document& document) {
  const Json declared = member(document.json, "extensionsUsed");
  Json rest = document.json;
  rest.erase("extensionsUsed");
  rest.erase("extensionsRequired");
  const std::string text = rest.dump(-1, ' ', false, Json::error_handler_t::replace);
  for (const std::string name : declared) {
    if (name != "KHR_mesh_quantization" && text.find('"' + name + "\":") == std::string::npos)
      retract_extension(document, name.c_str());
  }
}

}  // namespace

Bytes write_combined_glb(const LoadedScene& input, const Atlas& atlas, std::span<const Bytes> pngs, float exposure) {
  Document document = *input.document;
  edit_and_sweep(document, [&] {
    if (pngs.empty()) return;
    const std::size_t sampler = append(document.json, "samplers", lightmap_sampler());
    std::vector<std::size_t> textures;
    for (const Bytes& png : pngs)
      textures.push_back(append(
          document.json, "textures",
          {{"sampler", sampler}, {"source", add_image(document, SharedBytes(nullptr, png), "image/png", "combined")}}));
    std::map<std::tuple<std::uint32_t, bool, std::uint32_t>, std::size_t> materials;
    attach_atlas(
        document, input.scene, atlas, [](const Json&) { return false; },
        [&](Json& primitive, const Instance& instance, std::uint32_t page, std::size_t) {
          const std::uint32_t source = input.scene.meshes[instance.mesh].material;
          const auto [entry, is_new] = materials.try_emplace({source, instance.single_sided, page});
          if (is_new)
            entry->second =
                append(document.json, "materials",
                       unlit_material(input.scene.materials[source], instance.single_sided, textures[page]));
          primitive["material"] = entry->second;
          keep_only_atlas(document, primitive);
        });
  });
  // Accessors that were carried over for the old materials, and then dropped.
  remove_unused(document, {"accessors", "bufferViews"});
  retract_unused_extensions(document);
  if (Json& extras = document.json["asset"]["extras"]; extras.is_null() || extras.is_object())
    extras["lightkiln_exposure"] = exposure;
  return write_glb(std::move(document));
}

}  // namespace lightkiln
