#include "scene/interpret/materials.hpp"

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/refusal.hpp"
#include "scene/interpret/extras.hpp"

namespace lightkiln {
namespace {

Wrap read_wrap(const Json& sampler, std::string_view key) {
  constexpr std::size_t clamp_to_edge = 33071;
  constexpr std::size_t mirrored_repeat = 33648;
  const std::size_t mode = whole(sampler, key, 0);
  if (mode == clamp_to_edge) return Wrap::clamp;
  return mode == mirrored_repeat ? Wrap::mirror : Wrap::repeat;
}

/// Scale, then rotation, then offset. V runs down, so a counter-clockwise turn takes +U towards -V.
glm::mat3x2 read_uv_transform(const Json& transform) {
  const double angle = number(transform, "rotation", 0);
  const dvec2 scale = numbers(transform, "scale", dvec2(1));
  return {vec2(scale.x * dvec2(std::cos(angle), -std::sin(angle))),
          vec2(scale.y * dvec2(std::sin(angle), std::cos(angle))), vec2(numbers(transform, "offset", dvec2(0)))};
}

/// The image that we are most likely to decode, or `no_index`.
std::size_t best_source(const Json& texture) {
  std::size_t source = whole(texture, "source", whole(extension(texture, "EXT_texture_webp"), "source", no_index));
  for (const Json& other : member(texture, "extensions")) {
    if (source == no_index) source = whole(other, "source", no_index);
  }
  return source;
}

AlphaMode read_alpha_mode(const Json& material, const std::string& name) {
  const std::string mode = text(material, "alphaMode", "OPAQUE");
  if (mode == "MASK") return AlphaMode::mask;
  if (mode == "BLEND") return AlphaMode::blend;
  if (mode != "OPAQUE") refuse_malformed(fmt::format("{} has the unknown alphaMode \"{}\"", name, mode));
  return AlphaMode::opaque;
}

void take_off_even_metal(Material& material, Observer& observer) {
  if (material.metal == 1) {
    observer.note(fmt::format(
        R"("{}" is metal, so it passes no light; give it a metallicFactor of 0, or "transmission": 1)", material.name));
  }
  material.transmission *= 1 - material.metal;
  material.translucency *= 1 - material.metal;
  material.metal = 0;
}

}  // namespace

MaterialReader::MaterialReader(const Document& document, const Settings& settings, Observer& observer)
    : document_(document),
      settings_(settings),
      overrides_(read_material_settings(document.json, settings, observer)),
      observer_(observer) {}

std::uint32_t MaterialReader::add_material_of(const Json& primitive) {
  const std::size_t index = whole(primitive, "material", no_index);
  const auto [slot, is_new] = material_slots_.try_emplace(index, static_cast<std::uint32_t>(materials_.size()));
  if (is_new) {
    const Json default_material{{"name", "default"}};
    materials_.push_back(
        read_material(index == no_index ? default_material : items(document_.json, "materials")[index], index));
  }
  return slot->second;
}

Material MaterialReader::read_material(const Json& material, std::size_t index) {
  const std::string name = label("material", material, index);
  bool out_of_range = false;
  const auto up_to = [&](auto value, double high) {
    const auto clamped = glm::clamp(value, 0.0, high);
    out_of_range |= clamped != value;
    return clamped;
  };

  Material result;
  result.name = text(material, "name", name);
  const Json& gloss = extension(material, "KHR_materials_pbrSpecularGlossiness");
  const Json& surface = gloss.is_null() ? member(material, "pbrMetallicRoughness") : gloss;
  const std::string color = gloss.is_null() ? "baseColor" : "diffuse";
  result.base_color = up_to(numbers(surface, color + "Factor", glm::dvec4(1)), 1);
  result.base_color_texture = read_texture(member(surface, color + "Texture"), name);

  const double strength = number(extension(material, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
  result.emission = up_to(numbers(material, "emissiveFactor", dvec3(0)) * strength * double{settings_.emission_scale},
                          scene_limits::brightness);
  const MaterialSettings own = index == no_index ? MaterialSettings{} : overrides_[index];
  result.unlit = !extension(material, "KHR_materials_unlit").is_null();
  if (own.emission || result.unlit) {
    // An unlit material's own emission is a fallback for viewers that lack the extension.
    result.emission = own.emission ? to_vec3(*own.emission) : vec3(0);
  } else if (result.emission != vec3(0)) {
    result.emission_texture = read_texture(member(material, "emissiveTexture"), name);
  }
  if (own.albedo) result.bounce_albedo = to_vec3(*own.albedo);
  result.group = own.group.value_or("");
  if (own.group && result.emission == vec3(0))
    observer_.warn(fmt::format("{} emits nothing, so its group has no effect", name));

  if (settings_.normal_maps) {
    result.normal_texture = read_texture(member(material, "normalTexture"), name);
    result.normal_scale = static_cast<float>(number(member(material, "normalTexture"), "scale", 1));
  }

  const Json& glass = extension(material, "KHR_materials_transmission");
  result.transmission = static_cast<float>(up_to(number(glass, "transmissionFactor", 0), 1));
  if (result.transmission > 0) result.transmission_texture = read_texture(member(glass, "transmissionTexture"), name);
  const Json& leaf = extension(material, "KHR_materials_diffuse_transmission");
  result.translucency = static_cast<float>(up_to(number(leaf, "diffuseTransmissionFactor", 0), 1));
  if (result.translucency > 0) {
    result.translucency_texture = read_texture(member(leaf, "diffuseTransmissionTexture"), name);
    result.translucency_color = up_to(numbers(leaf, "diffuseTransmissionColorFactor", dvec3(1)), 1);
    result.translucency_color_texture = read_texture(member(leaf, "diffuseTransmissionColorTexture"), name);
  }
  if (own.transmission) {
    result.transmission = *own.transmission;
    result.transmission_texture.reset();
  } else if (gloss.is_null() && (result.transmission > 0 || result.translucency > 0)) {
    result.metal = static_cast<float>(up_to(number(surface, "metallicFactor", 1), 1));
    if (result.metal > 0) result.metal_texture = read_texture(member(surface, "metallicRoughnessTexture"), name);
  }

  result.alpha_mode = read_alpha_mode(material, name);
  result.alpha_cutoff = static_cast<float>(number(material, "alphaCutoff", result.alpha_cutoff));
  result.double_sided = flag(material, "doubleSided", false);
  if (out_of_range) observer_.warn(fmt::format("{} has a factor out of range, which is clamped", name));
  return result;
}

std::optional<Texture> MaterialReader::read_texture(const Json& info, const std::string& material) {
  if (info.is_null()) return std::nullopt;
  const Json& texture = items(document_.json, "textures")[whole(info, "index")];
  const Json& transform = extension(info, "KHR_texture_transform");
  const std::size_t uv_set = whole(transform, "texCoord", whole(info, "texCoord", 0));
  const std::size_t image = best_source(texture);
  if (image == no_index || uv_set >= scene_limits::uv_sets) {
    const std::string fault =
        image == no_index ? "has no image" : fmt::format("is on UV set {}, past the last", uv_set);
    observer_.warn(fmt::format("a texture of {} {}, so its factor is used alone", material, fault));
    return std::nullopt;
  }

  constexpr std::size_t nearest = 9728;
  const Json sampler =
      texture.contains("sampler") ? items(document_.json, "samplers")[whole(texture, "sampler")] : Json();
  return Texture{.image = add_image(image),
                 .uv_set = static_cast<std::uint32_t>(uv_set),
                 .transform = read_uv_transform(transform),
                 .wrap_u = read_wrap(sampler, "wrapS"),
                 .wrap_v = read_wrap(sampler, "wrapT"),
                 .nearest = whole(sampler, "magFilter", 0) == nearest};
}

std::uint32_t MaterialReader::add_image(std::size_t image) {
  const auto [slot, is_new] = image_slots_.try_emplace(image, static_cast<std::uint32_t>(images_.size()));
  if (is_new) {
    images_.push_back(image);
    pixel_count_ += texture_pixel_count(file_of(image), label_of(image));
    check_limit(pixel_count_, scene_limits::texture_pixels, "pixels of textures", "scale them down");
  }
  return slot->second;
}

const SharedBytes& MaterialReader::file_of(std::size_t image) const {
  return document_.views[whole(items(document_.json, "images")[image], "bufferView")];
}

std::string MaterialReader::label_of(std::size_t image) const {
  return label("image", items(document_.json, "images")[image], image);
}

void MaterialReader::decode_images(KeptTextures kept) {
  for (const std::size_t image : images_)
    pixels_.push_back(kept.take(checksums_.emplace_back(checksum(file_of(image).span()))));
  kept = {};
  parallel_for(images_.size(), 1, [&](std::size_t i) {
    if (!pixels_[i]) pixels_[i] = decode_texture(file_of(images_[i]));
  });
}

std::vector<Key> MaterialReader::move_into(Scene& scene) {
  std::vector<Key> files;
  std::vector<std::uint32_t> final_index(images_.size(), no_index);
  for (std::size_t i = 0; i < images_.size(); ++i) {
    if (pixels_[i]) {
      final_index[i] = static_cast<std::uint32_t>(scene.images.size());
      scene.images.push_back(std::move(*pixels_[i]));
      files.push_back(checksums_[i]);
      continue;
    }
    observer_.warn(
        fmt::format("{} ({}) cannot be decoded, so its materials are baked with their factors alone; save it "
                    "as PNG, JPEG or WebP",
                    label_of(images_[i]), text(items(document_.json, "images")[images_[i]], "mimeType")));
  }
  for (Material& material : materials_) {
    for (auto* texture : Material::textures(material)) {
      if (!*texture) continue;
      (*texture)->image = final_index[(*texture)->image];
      if ((*texture)->image == no_index) texture->reset();
    }
    if (!material.metal_texture) take_off_even_metal(material, observer_);
  }
  scene.materials = std::move(materials_);
  return files;
}

}  // namespace lightkiln
