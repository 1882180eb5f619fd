#include <fmt/core.h>

#include "scene/images/texture_file.hpp"
#include "scene/import/foreign_parts.hpp"

namespace lightkiln {
namespace {

template <class Value>
Value property(const aiMaterial& material, const char* key, unsigned type, unsigned index, Value value) {
  material.Get(key, type, index, value);
  return value;
}

std::string texture_path(const aiMaterial& material, aiTextureType type) {
  return property(material, AI_MATKEY_TEXTURE(type, 0), aiString()).C_Str();
}

int gltf_wrap(int mode) {
  if (mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal) return 33071;
  return mode == aiTextureMapMode_Mirror ? 33648 : 10497;
}

/// An embedded texture is either a whole file, of mWidth bytes, or raw pixels.
SharedBytes embedded_file(const aiTexture& texture) {
  if (texture.mHeight == 0) {
    const auto* bytes = reinterpret_cast<const std::byte*>(texture.pcData);
    return SharedBytes(std::vector(bytes, bytes + texture.mWidth));
  }
  TexturePixels image(static_cast<int>(texture.mWidth), static_cast<int>(texture.mHeight));
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    const aiTexel& texel = texture.pcData[i];
    image.pixels[i] = {texel.r, texel.g, texel.b, texel.a};
  }
  return encode_png(image);
}

class MaterialWriter {
 public:
  MaterialWriter(Document& document, const aiScene& scene, Observer& observer)
      : document_(document), scene_(scene), observer_(observer) {}

  Json convert(const aiMaterial& source) {
    Json material;
    material["name"] = source.GetName().C_Str();
    write_surface(source, material);
    write_emission(source, material);
    if (Json normals = texture_info(source, aiTextureType_NORMALS); !normals.is_null())
      material["normalTexture"] = normals;
    if (property(source, AI_MATKEY_TWOSIDED, 0) != 0) material["doubleSided"] = true;
    return material;
  }

 private:
  void write_surface(const aiMaterial& source, Json& material) {
    const Json texture = texture_info(source, aiTextureType_DIFFUSE);
    // In these formats a texture replaces the colour, which exporters leave at some grey.
    const aiColor3D color = texture.is_null() ? property(source, AI_MATKEY_COLOR_DIFFUSE, aiColor3D(1)) : aiColor3D(1);
    const float opacity = property(source, AI_MATKEY_OPACITY, 1.F);
    Json& surface = material["pbrMetallicRoughness"];
    surface["baseColorFactor"] = json_array(std::array{color.r, color.g, color.b, opacity});
    surface["metallicFactor"] = 0;
    if (!texture.is_null()) surface["baseColorTexture"] = texture;

    const std::string opacity_map = texture_path(source, aiTextureType_OPACITY);
    const bool alpha_in_texture = !opacity_map.empty() && opacity_map == texture_path(source, aiTextureType_DIFFUSE);
    if (opacity < 1 || alpha_in_texture) material["alphaMode"] = "BLEND";
    if (!opacity_map.empty() && !alpha_in_texture) {
      observer_.warn(
          fmt::format(R"(the opacity map "{}" of material "{}" is left out; put it in the colour map's alpha)",
                      opacity_map, source.GetName().C_Str()));
    }
  }

  void write_emission(const aiMaterial& source, Json& material) {
    aiColor3D color = property(source, AI_MATKEY_COLOR_EMISSIVE, aiColor3D(0));
    if (Json texture = texture_info(source, aiTextureType_EMISSIVE); !texture.is_null()) {
      material["emissiveTexture"] = texture;
      if (color.IsBlack()) color = aiColor3D(1);
    }
    const float strength = std::max({1.F, color.r, color.g, color.b});
    material["emissiveFactor"] = json_array(std::array{color.r / strength, color.g / strength, color.b / strength});
    if (strength == 1) return;
    material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = strength;
    declare_extension(document_, "KHR_materials_emissive_strength");
  }

  /// Null if the material has no such texture.
  Json texture_info(const aiMaterial& source, aiTextureType type) {
    const std::string path = texture_path(source, type);
    if (path.empty()) return {};
    Json sampler;
    sampler["wrapS"] = gltf_wrap(property(source, AI_MATKEY_MAPPINGMODE_U(type, 0), 0));
    sampler["wrapT"] = gltf_wrap(property(source, AI_MATKEY_MAPPINGMODE_V(type, 0), 0));
    Json texture;
    texture["source"] = image_at(path);
    texture["sampler"] = append(document_.json, "samplers", std::move(sampler));
    Json info;
    info["index"] = append(document_.json, "textures", std::move(texture));
    info["texCoord"] = std::max(0, property(source, AI_MATKEY_UVWSRC(type, 0), 0));

    // The same scale and offset, for a V that runs down instead of up.
    const auto uv = property(source, AI_MATKEY_UVTRANSFORM(type, 0), aiUVTransform());
    if (uv.mScaling != aiVector2D(1, 1) || uv.mTranslation != aiVector2D(0, 0)) {
      Json& transform = info["extensions"]["KHR_texture_transform"];
      transform["scale"] = json_array(std::array{uv.mScaling.x, uv.mScaling.y});
      transform["offset"] = json_array(std::array{uv.mTranslation.x, 1 - uv.mScaling.y - uv.mTranslation.y});
      declare_extension(document_, "KHR_texture_transform");
    }
    if (uv.mRotation != 0) observer_.warn(fmt::format("the rotation of the texture \"{}\" is left out", path));
    return info;
  }

  std::size_t image_at(const std::string& path) {
    const auto [image, is_new] = images_.try_emplace(path);
    if (!is_new) return image->second;
    const aiTexture* embedded = scene_.GetEmbeddedTexture(path.c_str());
    image->second = embedded != nullptr ? add_image(document_, embedded_file(*embedded), "", path)
                                        : append(document_.json, "images", {{"uri", path}});
    return image->second;
  }

  Document& document_;
  const aiScene& scene_;
  Observer& observer_;
  std::map<std::string, std::size_t> images_;
};

}  // namespace

void add_foreign_materials(Document& document, const aiScene& scene, Observer& observer) {
  MaterialWriter writer(document, scene, observer);
  for (const aiMaterial* source : std::span(scene.mMaterials, scene.mNumMaterials)) {
    Json material = writer.convert(*source);
    append(document.json, "materials", std::move(material));
  }
}

}  // namespace lightkiln
