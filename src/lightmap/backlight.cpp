#include "lightmap/backlight.hpp"

namespace lightkiln {

Backlight::Backlight(const DeviceScene& device_scene, const Texels& texels, const TexelMap& map) : texels_(texels) {
  if (!device_scene.has(shader::feature_translucency)) return;
  const std::vector<bool> translucent =
      map.charts_where([&](std::uint32_t triangle) { return map.world.material(triangle).translucency > 0; });
  std::vector<std::uint32_t> indices = map.list([&](std::uint32_t i) { return translucent[map.texels[i].chart]; });
  if (indices.empty()) return;
  Device& device = device_scene.device();
  texels.bind();
  indices_ = device.upload(buffer::chosen_texels, indices);
  weights_ = device.allocate(buffer::side_weights, indices.size());
  device.run(pass::average_translucency, indices.size());
  integrator_ = std::make_unique<Integrator>(device_scene, map.receivers(std::move(indices), TexelMap::Side::far));
}

void Backlight::add_to(ReceivedLight& light, TracePlan plan, const Trace& trace) {
  if (!integrator_) return;
  plan.seed = ~plan.seed;
  plan.basis = shader::basis_none;
  plan.stationary_lights = true;  // An engine lights only the side that faces them.
  const ReceivedLight behind = trace(*integrator_, plan);
  light.is_complete = light.is_complete && behind.is_complete;

  Device& device = texels_.device;
  texels_.bind();
  device.bind(buffer::chosen_texels, indices_);
  device.bind(buffer::side_weights, weights_);
  for (std::size_t layer = 0; layer < light.layers.size(); ++layer) {
    device.bind(buffer::source_term, behind.layers[layer].terms[0]);
    for (std::uint32_t term = 0; term < light.layers[layer].terms.size(); ++term) {
      device.bind(buffer::target_term, light.layers[layer].terms[term]);
      device.run(pass::mix_in_far_side, indices_.size, {term});
    }
  }
}

}  // namespace lightkiln
