#include "lightkiln/volume.hpp"

#include <algorithm>
#include <bit>

#include "volume/textures.hpp"

namespace lightkiln {
namespace {

ProbeLight light_of(const Probe& probe) {
  ProbeLight light{.sun_direction = to_vec3(probe.sun_direction), .sunlight = to_vec3(probe.sunlight)};
  std::ranges::transform(probe.moments, light.sh.begin(), to_vec3<float>);
  return light;
}

VolumeTexture for_upload(GpuTexture texture) {
  return {traits_of(texture.storage).vulkan[0], to_array(texture.size), std::move(texture.levels[0])};
}

std::optional<SunTextures> sun_textures(const ResidentVolume& volume) {
  if (!volume.sun) return std::nullopt;
  NamedTextures sunless = light_textures(volume.all.lights[volume.sunless_layer], volume.detail_layers);
  return SunTextures{to_array(volume.sun->direction),
                     to_array(volume.sun->lux),
                     std::bit_cast<std::array<float, 12>>(volume.sun->to_map),
                     for_upload(sun_texture(*volume.sun)),
                     for_upload(std::move(sunless.at("ambient"))),
                     for_upload(std::move(sunless.at("detail")))};
}

}  // namespace

Color Probe::diffuse(const Direction& normal) const { return to_array(light_of(*this).diffuse(to_vec3(normal))); }

Color Probe::scattered(const Direction& view, float g) const {
  return to_array(light_of(*this).scattered(to_vec3(view), g));
}

Probe Volume::at(const Position& point) const { return data_->at(to_vec3(point)).to_probe(); }

Probe Volume::for_object(const Box& bounds) const { return data_->for_object(to_bounds(bounds)).to_probe(); }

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
          take("visibility"),
          sun_textures(*data_)};
}

}  // namespace lightkiln
