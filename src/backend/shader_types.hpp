// The parts of the shaders that need no buffers, compiled as C++ for the host and for the CPU backend.
#pragma once

#include <cstdint>

#include "core/math.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses)
#define CONSTANT static constexpr
#define FUNCTION inline
#define OUT(Type) Type&
#define INOUT(Type) Type&
#define IN(Type) const Type&
#define UNROLL
#define DONT_UNROLL
// NOLINTEND(bugprone-macro-parentheses)

namespace lightkiln::shader {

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
#include "include/facet.glsl"
#include "include/geometry.glsl"
#include "include/random.glsl"
#include "include/sampling.glsl"

static_assert(sizeof(Triangle) == 48 && sizeof(ExtraRow) == 48 && sizeof(MaterialData) == 112);
static_assert(sizeof(TextureData) == 16 && sizeof(LightData) == 112 && sizeof(LightNode) == 64);
static_assert(sizeof(SceneConstants) == 192 && sizeof(EmitterCell) == 40 && sizeof(InstanceData) == 64);
static_assert(sizeof(Ray) == 32 && sizeof(Hit) == 24 && sizeof(Path) == 32 && sizeof(Queue) == 16);
static_assert(sizeof(CacheTriangle) == 32 && sizeof(Point) == 32 && sizeof(GroupData) == 64 && sizeof(Estimate) == 32);
static_assert(sizeof(Facet) == 32 && sizeof(Texel) == 16 && sizeof(TexelSite) == 32 && sizeof(SeamPoint) == 32);
static_assert(sizeof(FeelingProbe) == 48 && sizeof(DepthRay) == 16 && sizeof(DepthCorner) == 48 &&
              sizeof(SunFrame) == 64);
static_assert(sizeof(Job) == 24 && sizeof(GroupPilot) == 8 && sizeof(Demand) == 12 && sizeof(TexelGrid) == 12);
static_assert(sizeof(RasterBlock) == 8 && sizeof(Coverage) == 12 && sizeof(PointView) == 12);
static_assert(sizeof(BorderPoint) == 12 && sizeof(Links) == 16);

}  // namespace lightkiln::shader
