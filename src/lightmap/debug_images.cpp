#include "lightmap/debug_images.hpp"

#include <cmath>

namespace lightkiln {
namespace {

vec3 chart_color(std::uint32_t chart) {
  const std::uint32_t bits = shader::hash(chart + 1);
  const vec3 color = vec3(bits & 255U, (bits >> 8U) & 255U, (bits >> 16U) & 255U) / 255.F;
  return 0.05F + 0.9F * color * color;
}

/// Green at the nominal density, blue at an eighth of it or less, red at four times or more.
vec3 density_color(float ratio) {
  const float stops = std::clamp(std::log2(ratio) / (ratio < 1 ? 3.F : 2.F), -1.F, 1.F);
  return {std::max(stops, 0.F), 1 - std::abs(stops), std::max(-stops, 0.F)};
}

vec3 validity_color(const Texel& texel, Validity validity) {
  if (has(texel, shader::texel_covered)) return {0, 0.1F, 1};
  if (validity == Validity::buried) return {1, 0, 0};
  return has(texel, shader::texel_cut) ? vec3(1, 0.8F, 0) : vec3(0.1F, 0.6F, 0.1F);
}

}  // namespace

std::vector<DebugImage> draw_debug_images(const TexelMap& map, std::uint32_t page, float texels_per_meter,
                                          std::span<const vec4> light, std::span<const Validity> validity) {
  const ivec2 size = map.pages[page].size;
  std::vector<DebugImage> images;
  const auto draw = [&](const char* name, bool is_light, const auto& color) {
    Image<vec3> image(size.x, size.y, vec3(0));
    for (std::size_t at = 0; at < image.pixels.size(); ++at) {
      const std::uint32_t texel = map.index(page, ivec2(at % size.x, at / size.x));
      if (!is_empty(map.texels[texel])) image.pixels[at] = color(texel);
    }
    images.push_back({name, std::move(image), is_light});
  };
  draw("charts", false, [&](std::uint32_t i) { return chart_color(map.texels[i].chart); });
  draw("density", false, [&](std::uint32_t i) { return density_color(1 / (map.sites[i].size * texels_per_meter)); });
  draw("validity", false, [&](std::uint32_t i) { return validity_color(map.texels[i], validity[i]); });
  draw("variance", true, [&](std::uint32_t i) { return vec3(light[i].w); });
  draw("noisy", true, [&](std::uint32_t i) { return vec3(light[i]); });
  return images;
}

}  // namespace lightkiln
