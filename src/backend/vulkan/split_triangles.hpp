#pragma once

#include <vector>

#include "backend/device.hpp"

namespace lightkiln {

/// A box round a triangle, or round a part of one.
struct TriangleBox {
  Bounds<vec3> bounds;
  std::uint32_t triangle = 0;
};

/// At most `1 + extra` boxes for each triangle on average. The extra ones go to triangles that fill their box badly,
/// and part them at the planes where the tree is likely to (Karras and Aila 2013). Unlike splits made while building,
/// these do not depend on the order of work.
std::vector<TriangleBox> split_triangles(const Geometry& geometry, float extra);

}  // namespace lightkiln
