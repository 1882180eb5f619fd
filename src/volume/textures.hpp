// The volume as textures.
#pragma once

#include <map>

#include "encode/texture.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

/// By the names that the manifest gives them.
using NamedTextures = std::map<std::string, GpuTexture>;

/// `bricks`, `placement` and `visibility`.
NamedTextures layout_textures(const VolumePart& part);
/// `ambient` and `detail`.
NamedTextures light_textures(const std::vector<PackedLight>& lights, int detail_layers);
GpuTexture indirection_texture(const ResidentVolume& volume);

GpuTexture sun_texture(const Sunlight& sun);

/// From the five textures above, with a second layer of light if there are `sunless_ambient` and `sunless_detail` too.
/// `resident` is null for the resident part itself. Refuses anything that a lookup could not follow.
VolumePart read_part(const NamedTextures& textures, const VolumeGrid& grid, int detail_layers,
                     const VolumePart* resident);

/// With or without the copy of its light that lacks the sun.
constexpr std::size_t brick_bytes(int detail_layers, bool with_sunless) {
  return brick_probes * ((with_sunless ? 2 : 1) * (4 + 4 * detail_layers) + sizeof(ProbePlacement));
}

}  // namespace lightkiln
