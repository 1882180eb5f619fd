#pragma once

#include <cstdint>

#include "core/math.hpp"

// The parts of the shaders that need no buffers, compiled as C++ for the host and for the CPU backend.

#define CONSTANT static constexpr
#define FUNCTION inline

namespace lightkiln::kernel {

using uint = std::uint32_t;
using glm::abs;
using glm::clamp;
using glm::cos;
using glm::max;
using glm::min;
using glm::mix;
using glm::sin;
using glm::sqrt;

// NOLINTBEGIN(readability-identifier-naming): GLSL's names.
inline uint bitfieldReverse(uint x) {
  x = __builtin_bswap32(x);
  x = ((x & 0xF0F0F0F0U) >> 4U) | ((x & 0x0F0F0F0FU) << 4U);
  x = ((x & 0xCCCCCCCCU) >> 2U) | ((x & 0x33333333U) << 2U);
  return ((x & 0xAAAAAAAAU) >> 1U) | ((x & 0x55555555U) << 1U);
}
// NOLINTEND(readability-identifier-naming)

#include "include/types.glsl"

#include "include/faces.glsl"
#include "include/geometry.glsl"
#include "include/random.glsl"
#include "include/sampling.glsl"

static_assert(sizeof(Triangle) == 48 && sizeof(ExtraRow) == 48 && sizeof(MaterialData) == 112);
static_assert(sizeof(TextureData) == 16 && sizeof(LightData) == 112 && sizeof(LightNode) == 64);
static_assert(sizeof(SceneConstants) == 48 && sizeof(CacheTriangle) == 32 && sizeof(Point) == 32);
static_assert(sizeof(Job) == 32 && sizeof(Estimate) == 32 && sizeof(Ray) == 32 && sizeof(Hit) == 24);
static_assert(sizeof(Path) == 32 && sizeof(Queues) == 48 && sizeof(RasterJob) == 32 && sizeof(FilterGuide) == 32);
static_assert(sizeof(GuideSources) == 48 && sizeof(Params) == 48 && sizeof(EmitterCell) == 40);
static_assert(sizeof(InstanceData) == 64);

}  // namespace lightkiln::kernel
