#include "transport/materials.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>

#include "core/parallel.hpp"
#include "core/srgb.hpp"
#include "transport/world.hpp"

namespace lightkiln {
namespace {

using Texels = Image<glm::u8vec4>;

/// Each image's size as a power of two below its own.
std::vector<int> choose_reductions(const Scene& scene, std::uint64_t max_bytes) {
  std::vector<bool> exact(scene.images.size(), false);
  for (const Material& material : scene.materials) {
    if (material.base_color_texture && material.is_see_through()) exact[material.base_color_texture->image] = true;
    for (const auto* texture : {&material.emission_texture, &material.transmission_texture, &material.metal_texture,
                                &material.translucency_texture}) {
      if (*texture) exact[(*texture)->image] = true;
    }
  }
  for (const Light& light : scene.lights) {
    if (light.cookie) exact[light.cookie->image] = true;
  }
  std::vector<int> shifts(scene.images.size(), 0);
  const auto bytes = [&](std::size_t i) {
    return scene.images[i].pixels.size() * sizeof(std::uint32_t) >> (2 * shifts[i]);
  };
  while (true) {
    std::uint64_t total = 0;
    std::size_t largest = shifts.size();
    for (std::size_t i = 0; i < shifts.size(); ++i) {
      total += bytes(i);
      const bool reducible = !exact[i] && std::min(scene.images[i].width, scene.images[i].height) >> shifts[i] >= 128;
      if (reducible && (largest == shifts.size() || bytes(i) > bytes(largest))) largest = i;
    }
    if (total <= max_bytes || largest == shifts.size()) return shifts;
    ++shifts[largest];
  }
}

/// Averages in linear light, so the image keeps its mean albedo.
void write_reduced(const Texels& image, int shift, std::uint32_t* out) {
  const std::vector<float>& linear = srgb_table();
  const int side = 1 << shift;
  const int width = image.width >> shift;
  parallel_for(image.height >> shift, 8, [&](std::size_t row) {
    for (int x = 0; x < width; ++x) {
      vec3 sum(0);
      for (int k = 0; k < side * side; ++k) {
        const glm::u8vec4 texel = image.at(x * side + k % side, static_cast<int>(row) * side + k / side);
        sum += vec3(linear[texel.x], linear[texel.y], linear[texel.z]);
      }
      std::uint32_t bits = 0xFF000000U;
      for (int channel = 0; channel < 3; ++channel) {
        const float mean = sum[channel] / static_cast<float>(side * side);
        auto code = std::lower_bound(linear.begin() + 1, linear.end() - 1, mean);
        if (mean - code[-1] < code[0] - mean) --code;
        bits |= static_cast<std::uint32_t>(code - linear.begin()) << (8 * channel);
      }
      out[row * width + x] = bits;
    }
  });
}

std::uint32_t wrap_bits(Wrap wrap) {
  return wrap == Wrap::repeat ? kernel::wrap_repeat : wrap == Wrap::clamp ? kernel::wrap_clamp : kernel::wrap_mirror;
}

std::uint32_t flags_of(const Material& material, std::uint32_t variant) {
  const auto has = [&](std::uint32_t bit) { return (variant & bit) != 0; };
  return (material.double_sided && !has(variant_single_sided) ? kernel::material_double_sided : 0) |
         (has(variant_no_shadow) ? kernel::material_no_shadow : 0) |
         (has(variant_no_bounce) ? kernel::material_no_bounce : 0) |
         (has(variant_holds_lamp) ? kernel::material_holds_lamp : 0) |
         (material.bounce_albedo ? kernel::material_own_albedo : 0) |
         (material.alpha_mode == AlphaMode::mask ? kernel::material_mask : 0) |
         (material.alpha_mode == AlphaMode::blend ? kernel::material_blend : 0);
}

}  // namespace

std::vector<kernel::TextureData> upload_images(Device& device, const Scene& scene, Observer& observer) {
  const std::uint64_t addressable = std::uint64_t{no_index} * sizeof(std::uint32_t);
  const std::vector<int> shifts =
      choose_reductions(scene, std::min({device.info().max_buffer_bytes, device.info().memory_bytes / 4, addressable}));
  if (const auto reduced = std::ranges::count_if(shifts, [](int shift) { return shift > 0; }); reduced > 0) {
    observer.note(fmt::format("{} base colour textures are reduced to fit {}; they only tint bounced light", reduced,
                              device.info().name));
  }
  std::vector<kernel::TextureData> places;
  std::size_t total = 0;
  for (std::size_t i = 0; i < shifts.size(); ++i) {
    const uvec2 size(scene.images[i].width >> shifts[i], scene.images[i].height >> shifts[i]);
    places.push_back({static_cast<std::uint32_t>(total), size.x, size.y, 0});
    total += std::size_t{size.x} * size.y;
  }
  device.write(buffer::texels, total, [&](std::span<std::uint32_t> texels) {
    parallel_for(shifts.size(), 1, [&](std::size_t i) {
      const Texels& image = scene.images[i];
      if (shifts[i] > 0) return write_reduced(image, shifts[i], &texels[places[i].first_texel]);
      std::memcpy(&texels[places[i].first_texel], image.pixels.data(), image.pixels.size() * sizeof(std::uint32_t));
    });
  });
  return places;
}

std::vector<std::uint32_t> upload_materials(Device& device, const Scene& scene,
                                            std::span<const kernel::TextureData> images,
                                            const std::optional<std::string>& group) {
  std::vector<kernel::TextureData> textures;
  const auto add = [&](const std::optional<Texture>& texture) {
    if (!texture) return kernel::none;
    textures.push_back(images[texture->image]);
    textures.back().flags = wrap_bits(texture->wrap_u) | wrap_bits(texture->wrap_v) << 2U |
                            (texture->nearest ? kernel::texture_nearest : 0);
    return static_cast<std::uint32_t>(textures.size() - 1);
  };
  std::vector<kernel::MaterialData> materials;
  for (const Material& material : scene.materials) {
    kernel::MaterialData data{material.base_color,
                              material.emission,
                              0,
                              add(material.base_color_texture),
                              add(material.emission_texture),
                              add(material.transmission_texture),
                              material.transmission,
                              material.bounce_albedo.value_or(vec3(0)),
                              material.alpha_cutoff,
                              material.translucency_color,
                              material.translucency,
                              add(material.translucency_texture),
                              add(material.translucency_color_texture),
                              add(material.metal_texture),
                              material.metal};
    for (std::uint32_t variant = 0; variant < material_variants; ++variant) {
      data.flags = flags_of(material, variant) | (emits(material, group) ? kernel::material_emits : 0);
      materials.push_back(data);
    }
  }
  std::vector<std::uint32_t> cookies;
  for (const Light& light : scene.lights) cookies.push_back(add(light.cookie));
  device.upload(buffer::materials, materials);
  device.upload(buffer::textures, textures);
  device.upload(buffer::srgb_to_linear, srgb_table());
  return cookies;
}

}  // namespace lightkiln
