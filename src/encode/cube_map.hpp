// Cube maps of radiance, and their blurring for rough surfaces.
#pragma once

#include <span>

#include "core/image.hpp"
#include "encode/texture.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln {

/// +X, -X, +Y, -Y, +Z and -Z, each a square.
using CubeMap = std::array<Image<vec3>, 6>;

/// As Vulkan, OpenGL and Direct3D lay a face out: the steps to its right edge and to its lower one, and its middle.
glm::mat3 cube_face_axes(std::size_t face);

/// Levels that halve down to 4 x 4, whose roughness runs evenly from 0 to 1. Each is `sharp` as GGX reflects it to
/// an eye on the normal, as in the split sum of Karis (2013).
std::vector<CubeMap> prefilter(CubeMap sharp);

/// The levels over `scale`, in one of the storages for floats.
GpuTexture encode_cube_map(std::span<const CubeMap> levels, Storage storage, float scale, Effort effort);

}  // namespace lightkiln
