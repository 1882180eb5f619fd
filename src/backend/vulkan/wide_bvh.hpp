// Builds what the compute tracer walks.
#pragma once

#include "backend/bvh/binary_bvh.hpp"

namespace lightkiln {

/// A compressed 8-wide BVH (Ylitie, Karras and Laine 2017) for shaders/tracers/wide_bvh.glsl. A node is five uvec4:
///
///   0     the low corner; then a byte for each axis's exponent, and one with a bit for each inner child
///   1     the first inner child; the first triangle; then a byte for each child
///   2..4  for x, y and z: the children's eight low planes, then their eight high ones, in steps of 2^exponent
///
/// A child's byte is 0 if it is empty, 0b001'11sss if it is the inner child in slot s, and otherwise its one to three
/// triangles in unary above five bits of offset from the first. Bit k of a slot is set for the high side of axis k.
///
/// Node 0 is the root of the flattened triangles and the instances, and each prototype has a tree of its own. An
/// instance is an inner child whose node holds instead:
///
///   0     its prototype's root; its own index; and a last word of 0, which no other node has
///   2..4  the rows of the inverse of its transform's linear part, each with a coordinate of its translation
DeviceBvh build_wide_bvh(const Geometry& geometry, int threads);

}  // namespace lightkiln
