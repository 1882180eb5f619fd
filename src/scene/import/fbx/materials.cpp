#include "scene/import/fbx/materials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "scene/files/text_encoding.hpp"

namespace lightkiln {
namespace {

/// What one input is called in each of the materials that have it: Maya's Standard Surface, OpenPBR and Stingray PBS,
/// and 3ds Max's Physical, PBR and glTF.
using Names = std::initializer_list<std::string_view>;

const Names transmission_weights{"Maya|transmission", "Maya|transmissionWeight", "3dsMax|Parameters|transparency"};

float mean(const vec3& color) { return (color.r + color.g + color.b) / 3; }

class FbxMaterialReader {
 public:
  FbxMaterialReader(const FbxObject& source, const FbxMaterialContext& context) : source_(source), context_(context) {}

  ForeignMaterial read() && {
    result_.name = source_.name();
    // Exporters write a rough Phong version beside a physical material, so each part falls back to that.
    const bool physical = read_physical_color();
    if (!physical) read_phong_color();
    if (!read_physical_emission()) read_phong_emission();
    if (!read_physical_opacity() && !has(transmission_weights)) read_phong_opacity();
    read_metal();
    read_transmission();
    read_normals();
    apply_stingray_tiling();

    const std::string model = shading_model();
    if (!physical && !model.empty() && model != "lambert" && model != "phong") {
      context_.observer.warn(fmt::format(
          "material \"{}\" is of an unknown kind, so only its Phong values are read; convert it to a standard one",
          readable(source_.name())));
    }
    return std::move(result_);
  }

 private:
  bool read_physical_color() {
    const Names colors{"Maya|baseColor", "Maya|base_color", "3dsMax|Parameters|base_color", "3dsMax|main|basecolor",
                       "3dsMax|main|baseColor"};
    result_.color_map = map({"Maya|baseColor", "Maya|TEX_color_map", "3dsMax|Parameters|base_color_map",
                             "3dsMax|main|base_color_map", "3dsMax|main|baseColorMap"});
    if (!result_.color_map && !has(colors)) return false;
    result_.color = (result_.color_map ? vec3(1) : color(colors, 1)) *
                    number({"Maya|base", "Maya|baseWeight", "3dsMax|Parameters|base_weight"}, 1);
    return true;
  }

  void read_phong_color() {
    result_.color_map = map({"DiffuseColor", "Maya|DiffuseTexture"});
    result_.color = (result_.color_map ? vec3(1) : color({"DiffuseColor"}, 0.8F)) * number({"DiffuseFactor"}, 1);
  }

  bool read_physical_emission() {
    const Names colors{"Maya|emissionColor", "Maya|emissive", "3dsMax|Parameters|emit_color", "3dsMax|main|emit_color",
                       "3dsMax|main|emissionColor"};
    const Names of_white{"Maya|emission", "Maya|emissionLuminance"};
    result_.emission_map = map({"Maya|emissionColor", "Maya|TEX_emissive_map", "3dsMax|Parameters|emit_color_map",
                                "3dsMax|main|emit_color_map", "3dsMax|main|emissionMap"});
    result_.emission = result_.emission_map ? vec3(1) : color(colors, has(of_white) ? 1 : 0);
    float weight = number(of_white, number({"Maya|emissive_intensity", "3dsMax|Parameters|emission"}, 1));
    if (!result_.emission_map) {
      result_.emission_map = map({"Maya|emission", "3dsMax|Parameters|emission_map"});
      if (result_.emission_map) weight = 1;
    }
    result_.emission *= weight * number({"3dsMax|Parameters|emit_luminance"}, 1);
    return result_.emission_map || has(colors) || has(of_white);
  }

  void read_phong_emission() {
    result_.emission_map = map({"EmissiveColor"});
    result_.emission = (result_.emission_map ? vec3(1) : color({"EmissiveColor"}, 0)) * number({"EmissiveFactor"}, 1);
    if (!result_.emission_map) result_.emission_map = map({"EmissiveFactor"});
  }

  bool read_physical_opacity() {
    const Names values{"Maya|opacity", "Maya|geometryOpacity"};
    result_.opacity_map = map({"Maya|opacity", "Maya|geometryOpacity", "3dsMax|Parameters|cutout_map",
                               "3dsMax|main|opacity_map", "3dsMax|main|alphaMap"});
    // Stingray's opacity map is the alpha of its colour map.
    if (number({"Maya|use_opacity_map"}, 0) != 0) result_.opacity_map = result_.color_map;
    if (has({"Maya|mask_threshold"})) result_.alpha_cutoff = number({"Maya|mask_threshold"}, 0);
    if (!result_.opacity_map) result_.opacity = mean(color(values, 1));
    return result_.opacity_map || has(values);
  }

  void read_phong_opacity() {
    result_.opacity_map = map({"TransparentColor", "TransparencyFactor", "Maya|FalloffTexture"});
    if (result_.opacity_map) return;
    // Exporters disagree on the other two, so an Opacity of the material's own comes first.
    const float transparency = mean(color({"TransparentColor"}, 0)) * number({"TransparencyFactor"}, 1);
    result_.opacity = static_cast<float>(FbxObject{source_.record}.number("Opacity", 1 - transparency));
  }

  void read_metal() {
    result_.metallic_map =
        map({"Maya|metalness", "Maya|baseMetalness", "Maya|TEX_metallic_map", "3dsMax|Parameters|metalness_map",
             "3dsMax|main|metalness_map", "3dsMax|main|metalnessMap"});
    result_.metallic = number({"Maya|metalness", "Maya|baseMetalness", "Maya|metallic", "3dsMax|Parameters|metalness",
                               "3dsMax|main|metalness"},
                              0);
    result_.roughness =
        number({"Maya|specularRoughness", "Maya|roughness", "3dsMax|Parameters|roughness", "3dsMax|main|roughness"}, 1);
    if (number({"3dsMax|Parameters|roughness_inv"}, 0) != 0) result_.roughness = 1 - result_.roughness;
    // Blender keeps its own values in Phong's.
    if (context_.from_blender && shading_model() == "phong") {
      result_.metallic_map = map({"ReflectionFactor"});
      result_.metallic = number({"ReflectionFactor"}, 0);
      result_.roughness = 1 - std::sqrt(std::clamp(number({"ShininessExponent"}, 0), 0.F, 100.F)) / 10;
    }
    if (result_.metallic_map) result_.metallic = 1;
  }

  void read_transmission() {
    result_.transmission_map =
        map({"Maya|transmission", "Maya|transmissionWeight", "3dsMax|Parameters|transparency_map"});
    if (result_.transmission_map) {
      result_.transmission = 1;
      return;
    }
    result_.transmission = number(transmission_weights, 0);
    if (result_.transmission == 1 && result_.metallic == 0 && !result_.opacity_map)
      result_.color_map = map({"Maya|transmissionColor", "3dsMax|Parameters|trans_color_map"});
    // glTF has one colour for what passes and what is reflected.
    const vec3 tint = color({"Maya|transmissionColor", "3dsMax|Parameters|trans_color"}, 1);
    result_.color = mix(result_.color, tint, result_.transmission * (1 - result_.metallic));
  }

  void read_normals() {
    result_.normal_map = map(
        {"Maya|TEX_normal_map", "3dsMax|main|norm_map", "3dsMax|main|normalMap", "NormalMap", "Maya|NormalTexture"});
    if (!result_.normal_map) result_.bump_map = map({"Maya|normalCamera", "3dsMax|Parameters|bump_map", "Bump"});
    result_.normal_scale = number({"3dsMax|Parameters|bump_map_amt", "3dsMax|main|bump_map_amt", "BumpFactor"}, 1);
  }

  void apply_stingray_tiling() {
    const vec2 scale = color({"Maya|uv_scale"}, 1);
    const vec2 offset = color({"Maya|uv_offset"}, 0);
    for (std::optional<ForeignMap>* tiled : {&result_.color_map, &result_.opacity_map, &result_.emission_map,
                                             &result_.metallic_map, &result_.normal_map}) {
      if (!tiled->has_value()) continue;
      MapPlacement& placement = tiled->value().placement;
      placement.offset += placement.scale * offset;
      placement.scale *= scale;
    }
  }

  [[nodiscard]] std::string shading_model() const {
    return lower_case(source_.record->child("ShadingModel").value(0).text);
  }

  [[nodiscard]] bool has(Names names) const {
    return std::ranges::any_of(names, [&](std::string_view name) { return source_.property(name) != nullptr; });
  }

  [[nodiscard]] vec3 color(Names names, float fallback) const {
    for (const std::string_view name : names) {
      if (has({name})) return source_.vector(name, dvec3(0));
    }
    return vec3(fallback);
  }

  [[nodiscard]] float number(Names names, float fallback) const { return color(names, fallback).x; }

  /// Stingray switches TEX_x_map with use_x_map, and 3ds Max switches x_map with x_map_on.
  [[nodiscard]] bool is_on(std::string_view name) const {
    constexpr std::string_view stingray = "Maya|TEX_";
    return source_.flag(name.starts_with(stingray) ? fmt::format("Maya|use_{}", name.substr(stingray.size()))
                                                   : fmt::format("{}_on", name),
                        true);
  }

  [[nodiscard]] std::optional<ForeignMap> map(Names names) const {
    for (const std::string_view name : names) {
      for (const FbxObject::Input& link : source_.inputs) {
        if (link.property == name && link.object->type().ends_with("Texture") && is_on(name))
          return describe_fbx_texture(*link.object, context_);
      }
    }
    return std::nullopt;
  }

  const FbxObject& source_;
  const FbxMaterialContext& context_;
  ForeignMaterial result_;
};

}  // namespace

ForeignMaterial describe_fbx_material(const FbxObject& material, const FbxMaterialContext& context) {
  return FbxMaterialReader(material, context).read();
}

}  // namespace lightkiln
