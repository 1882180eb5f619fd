// The boxes that a BVH is built over.
#pragma once

#include <vector>

#include "backend/geometry.hpp"

namespace lightkiln {

/// A box round a triangle, a part of one, or an instance. Each corner fills a vector register.
struct alignas(16) ItemBox {
  vec3 low;
  std::uint32_t item;
  vec3 high;
  float padding;
};

/// At most `1 + extra` boxes for each traced triangle on average. The extra ones go to triangles that fill their box
/// badly, and part them at the planes where the tree is likely to (Karras and Aila 2013). Unlike splits made while
/// building, these do not depend on the order of work.
std::vector<ItemBox> split_triangles(const Geometry& geometry, const Shape& shape, float extra);

}  // namespace lightkiln
