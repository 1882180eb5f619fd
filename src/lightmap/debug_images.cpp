#include "lightmap/debug_images.hpp"

#include <cmath>

namespace lightkiln {
namespace {

vec3 chart_color(std::uint32_t chart) {
  const std::uint32_t bits = kernel::hash(chart + 1);
  const vec3 color = vec3(bits & 255U, (bits >> 8U) & 255U, (bits >> 16U) & 255U) / 255.F;
  return 0.05F + 0.9F * color * color;
}

/// Green at the nominal density, blue at half of it or less, red at twice or more.
vec3 density_color(float ratio) {
  const float stops = std::clamp(std::log2(ratio), -1.F, 1.F);
  return {std::max(stops, 0.F), 1 - std::abs(stops), std::max(-stops, 0.F)};
}

vec3 validity_color(const Texel& texel, Validity validity) {
  if (texel.covered) return {0, 0.1F, 1};
  if (validity == Validity::buried) return {1, 0, 0};
  return texel.cut ? vec3(1, 0.8F, 0) : vec3(0.1F, 0.6F, 0.1F);
}

}  // namespace

std::vector<DebugImage> draw_debug_images(const TexelMap& map, std::uint32_t page, float texels_per_meter,
                                          std::span<const ReceivedLight> light, std::span<const Validity> validity) {
  const Image<std::uint32_t>& texels = map.pages[page];
  std::vector<DebugImage> images;
  const auto draw = [&](const char* name, bool is_light, const auto& color) {
    Image<vec3> image(texels.width, texels.height, vec3(0));
    for (std::size_t at = 0; at < texels.pixels.size(); ++at) {
      if (texels.pixels[at] != no_index) image.pixels[at] = color(texels.pixels[at]);
    }
    images.push_back({name, std::move(image), is_light});
  };
  draw("charts", false, [&](std::uint32_t i) { return chart_color(map.texels[i].chart); });
  draw("density", false, [&](std::uint32_t i) { return density_color(1 / (map.texels[i].size * texels_per_meter)); });
  draw("validity", false, [&](std::uint32_t i) { return validity_color(map.texels[i], validity[i]); });
  draw("variance", true, [&](std::uint32_t i) { return vec3(light[i].sampled.variance + light[i].gathered.variance); });
  draw("noisy", true, [&](std::uint32_t i) { return light[i].total(); });
  return images;
}

}  // namespace lightkiln
