#include "scene/surface.hpp"

#include "scene/texture_lookup.hpp"

namespace lightkiln {

SurfaceValues surface_at(const Scene& scene, const Mesh& mesh, const uvec3& vertices, const vec3& weights) {
  const Material& material = scene.materials[mesh.material];
  const auto texel = [&](const std::optional<Texture>& texture, TransferCurve transfer) {
    if (!texture) return vec4(1);
    return look_up(scene, *texture,
                   texture->transform * vec3(interpolate(mesh.uv_sets[texture->uv_set], vertices, weights), 1),
                   transfer);
  };
  const vec4 color = material.base_color * texel(material.base_color_texture, TransferCurve::srgb) *
                     (mesh.colors.empty() ? vec4(1) : interpolate(mesh.colors, vertices, weights));
  const bool cut = material.alpha_mode == AlphaMode::mask && color.w < material.alpha_cutoff;
  const float dielectric = 1 - material.metal * texel(material.metal_texture, TransferCurve::linear).z;
  return {color,
          material.emission * vec3(texel(material.emission_texture, TransferCurve::srgb)),
          material.alpha_mode == AlphaMode::blend ? color.w
          : cut                                   ? 0.F
                                                  : 1.F,
          dielectric * material.transmission * texel(material.transmission_texture, TransferCurve::linear).x,
          dielectric * material.translucency * texel(material.translucency_texture, TransferCurve::linear).w,
          material.translucency_color * vec3(texel(material.translucency_color_texture, TransferCurve::srgb))};
}

}  // namespace lightkiln
