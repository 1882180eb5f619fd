#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "scene/files/text_encoding.hpp"
#include "scene/import/foreign_textures.hpp"

namespace lightkiln {
namespace {

void set_texture(Json& owner, const char* key, Json info) {
  if (!info.is_null()) owner[key] = std::move(info);
}

/// glTF allows no other factors.
ForeignMaterial within_range(ForeignMaterial material, Observer& observer) {
  bool clamped = false;
  const auto limit = [&]<class Value>(Value& value, float most) {
    const Value inside = glm::clamp(value, 0.F, most);
    clamped |= inside != value;
    value = inside;
  };
  limit(material.color, 1);
  limit(material.emission, std::numeric_limits<float>::max());
  for (float* factor : {&material.opacity, &material.transmission, &material.metallic, &material.roughness}) {
    limit(*factor, 1);
  }
  if (clamped) {
    observer.warn(fmt::format("material \"{}\" has a factor out of range, which is clamped", readable(material.name)));
  }
  return material;
}

class MaterialWriter {
 public:
  MaterialWriter(Document& document, ForeignTextures& textures) : document_(document), textures_(textures) {}

  Json convert(const ForeignMaterial& source) {
    Json material;
    material["name"] = readable(source.name);
    write_color(source, material);
    write_metal_and_glass(source, material);
    write_emission(source, material);
    write_normals(source, material);
    if (source.double_sided) material["doubleSided"] = true;
    return material;
  }

  [[nodiscard]] const std::set<std::string>& height_maps() const { return height_maps_; }

 private:
  void write_color(const ForeignMaterial& source, Json& material) {
    Json texture;
    bool has_alpha = false;
    if (const auto& opacity = source.opacity_map) {
      has_alpha = source.color_map && source.color_map->path == opacity->path &&
                  (opacity->channel == MapChannel::any || opacity->channel == MapChannel::alpha);
      if (!has_alpha) texture = textures_.in_channel(*opacity, MapChannel::alpha, source.color_map);
      has_alpha |= !texture.is_null();
    }
    if (texture.is_null() && source.color_map) texture = textures_.as_it_is(*source.color_map);

    Json& surface = material["pbrMetallicRoughness"];
    surface["baseColorFactor"] = json_array(std::array{source.color.r, source.color.g, source.color.b, source.opacity});
    set_texture(surface, "baseColorTexture", std::move(texture));
    if (source.opacity == 1 && !has_alpha) return;
    material["alphaMode"] = source.alpha_cutoff ? "MASK" : "BLEND";
    if (source.alpha_cutoff) material["alphaCutoff"] = std::max(*source.alpha_cutoff, 0.F);
  }

  void write_metal_and_glass(const ForeignMaterial& source, Json& material) {
    Json& surface = material["pbrMetallicRoughness"];
    surface["metallicFactor"] =
        write_share(source.metallic, source.metallic_map, MapChannel::blue, surface, "metallicRoughnessTexture");
    if (source.roughness != 1) surface["roughnessFactor"] = source.roughness;
    if (source.transmission == 0) return;
    Json& glass = extend(material, "KHR_materials_transmission");
    glass["transmissionFactor"] =
        write_share(source.transmission, source.transmission_map, MapChannel::red, glass, "transmissionTexture");
  }

  /// Returns the factor, which is 0 if its map is lost: all metal or all glass would be the worse guess.
  float write_share(float factor, const std::optional<ForeignMap>& map, MapChannel channel, Json& owner,
                    const char* key) {
    if (!map) return factor;
    set_texture(owner, key, textures_.in_channel(*map, channel));
    return owner.contains(key) ? factor : 0;
  }

  void write_emission(const ForeignMaterial& source, Json& material) {
    if (source.emission == vec3(0)) return;
    if (source.emission_map) material["emissiveTexture"] = textures_.as_it_is(*source.emission_map);
    const float strength = std::max({1.F, source.emission.r, source.emission.g, source.emission.b});
    material["emissiveFactor"] = json_array(to_array(source.emission / strength));
    if (strength > 1) extend(material, "KHR_materials_emissive_strength")["emissiveStrength"] = strength;
  }

  void write_normals(const ForeignMaterial& source, Json& material) {
    const std::optional<ForeignMap>& map = source.normal_map ? source.normal_map : source.bump_map;
    if (!map) return;
    if (!source.normal_map && textures_.is_grey(*map)) {
      height_maps_.insert(fmt::format("\"{}\"", readable(map->path)));
      return;
    }
    material["normalTexture"] = textures_.as_it_is(*map);
    if (source.normal_scale != 1) material["normalTexture"]["scale"] = source.normal_scale;
  }

  Json& extend(Json& material, const char* name) {
    declare_extension(document_, name);
    return material["extensions"][name];
  }

  Document& document_;
  ForeignTextures& textures_;
  std::set<std::string> height_maps_;
};

}  // namespace

void add_foreign_materials(Document& document, std::span<const ForeignMaterial> materials, const aiScene& scene,
                           const SceneFolder& folder, Observer& observer) {
  ForeignTextures textures(document, scene, folder, observer);
  MaterialWriter writer(document, textures);
  for (const ForeignMaterial& source : materials) {
    Json material = writer.convert(within_range(source, observer));
    append(document.json, "materials", std::move(material));
  }
  if (writer.height_maps().empty()) return;
  observer.warn(fmt::format("bump maps of heights are left out, since they have no scale; give normal maps for {}",
                            fmt::join(writer.height_maps(), ", ")));
}

}  // namespace lightkiln
