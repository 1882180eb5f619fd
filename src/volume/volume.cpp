#include "lightkiln/volume.hpp"

#include <algorithm>

#include "volume/textures.hpp"

namespace lightkiln {
namespace {

Harmonics harmonics_of(const Probe& probe) {
  Harmonics sh;
  std::ranges::transform(probe.moments, sh.begin(), to_vec3<float>);
  return sh;
}

VolumeTexture for_upload(GpuTexture texture) {
  return {traits_of(texture.storage).vulkan[0], to_array(texture.size), std::move(texture.levels[0])};
}

}  // namespace

Color Probe::diffuse(const Direction& normal) const {
  return to_array(lightkiln::diffuse(harmonics_of(*this), to_vec3(normal)));
}

Color Probe::scattered(const Direction& view, float g) const {
  return to_array(lightkiln::scattered(harmonics_of(*this), to_vec3(view), g));
}

Probe Volume::at(const Position& point) const { return data_->at(to_vec3(point)).to_probe(); }

Probe Volume::for_object(const Box& bounds) const {
  return at({(bounds[0] + bounds[3]) / 2, (bounds[1] + bounds[4]) / 2, (bounds[2] + bounds[5]) / 2});
}

Probe Volume::plain_at(const Position& point) const { return data_->plain_at(to_vec3(point)).to_probe(); }

Box Volume::bounds() const { return to_box(data_->grid.bounds()); }

VolumeTextures Volume::textures() const {
  NamedTextures named = layout_textures(data_->all);
  named.merge(light_textures(data_->all.lights[0], data_->detail_layers));
  const auto take = [&](const char* name) { return for_upload(std::move(named.at(name))); };
  const VolumeGrid& grid = data_->grid;
  return {to_array(grid.origin),
          static_cast<float>(grid.cell),
          to_array(grid.extent),
          grid.scale,
          for_upload(indirection_texture(*data_)),
          take("ambient"),
          take("detail"),
          take("placement"),
          take("visibility")};
}

}  // namespace lightkiln
