#include "transport/materials.hpp"

#include "core/srgb.hpp"
#include "transport/world.hpp"

namespace lightkiln {
namespace {

std::uint32_t wrap_bits(Wrap wrap) {
  return wrap == Wrap::repeat ? shader::wrap_repeat : wrap == Wrap::clamp ? shader::wrap_clamp : shader::wrap_mirror;
}

std::uint32_t flags_of(const Material& material, std::uint32_t variant) {
  const auto has = [&](std::uint32_t bit) { return (variant & bit) != 0; };
  return (material.double_sided && !has(variant_single_sided) ? shader::material_double_sided : 0) |
         (has(variant_no_shadow) ? shader::material_no_shadow : 0) |
         (has(variant_no_bounce) ? shader::material_no_bounce : 0) |
         (has(variant_holds_lamp) ? shader::material_holds_lamp : 0) |
         (material.bounce_albedo ? shader::material_own_albedo : 0) |
         (material.alpha_mode == AlphaMode::mask ? shader::material_mask : 0) |
         (material.alpha_mode == AlphaMode::blend ? shader::material_blend : 0);
}

}  // namespace

std::vector<std::uint32_t> upload_materials(Device& device, const Scene& scene, const TexturePlaces& images,
                                            std::span<const std::string> groups) {
  std::vector<shader::TextureData> textures;
  const auto add = [&](const std::optional<Texture>& texture, Channels channels = Channels::color) {
    if (!texture) return shader::none;
    textures.push_back(images.at({texture->image, channels}));
    textures.back().flags = wrap_bits(texture->wrap_u) | wrap_bits(texture->wrap_v) << 2U |
                            (texture->nearest ? shader::texture_nearest : 0);
    return static_cast<std::uint32_t>(textures.size() - 1);
  };
  std::vector<shader::MaterialData> materials;
  for (const Material& material : scene.materials) {
    shader::MaterialData data{
        material.base_color,
        material.emission,
        0,
        add(material.base_color_texture),
        add(material.emission_texture),
        add(material.transmission_texture, Channels::red),
        material.transmission,
        material.bounce_albedo.value_or(vec3(0)),
        material.alpha_cutoff,
        material.translucency_color,
        material.translucency,
        add(material.translucency_texture, Channels::alpha),
        add(material.translucency_color_texture),
        add(material.metal_texture, Channels::blue),
        material.metal,
        material.alpha_mode == AlphaMode::opaque ? shader::none : add(material.base_color_texture, Channels::alpha),
        add(material.normal_texture, Channels::vector),
        material.normal_scale,
        place_among(groups, material.group).value_or(0)};
    for (std::uint32_t variant = 0; variant < material_variants; ++variant) {
      data.flags = flags_of(material, variant) | (emits(material, groups) ? shader::material_emits : 0);
      materials.push_back(data);
    }
  }
  std::vector<std::uint32_t> cookies;
  for (const Light& light : scene.lights) cookies.push_back(add(light.cookie));
  device.set_table(buffer::materials, materials);
  device.set_table(buffer::textures, textures);
  device.set_table(buffer::srgb_to_linear, srgb_table());
  return cookies;
}

}  // namespace lightkiln
