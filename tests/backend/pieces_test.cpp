#include "backend/vulkan/pieces.hpp"

#include <gtest/gtest.h>

namespace lightkiln::test {
namespace {

TEST(Pieces, AreBoundedAndLieApartAndHoldEachTriangleOnce) {
  constexpr std::uint32_t count = 20000;
  std::vector<vec4> positions;
  std::vector<shader::Triangle> triangles;
  for (std::uint32_t i = 0; i < count; ++i) {
    positions.emplace_back(i * 7919 % count, 0, 0, 0);
    triangles.push_back({.vertices = uvec3(i)});
  }
  const vulkan::Pieces cut = vulkan::cut_into_pieces({positions, triangles, count / 3}, 0);
  ASSERT_GT(cut.pieces.size(), 2);
  std::vector<int> uses(count, 0);
  float reached = -1;
  for (const auto& [shape, is_cut] : cut.pieces) {
    EXPECT_LE(shape.count(), cut.limit);
    Bounds<vec3> bounds;
    for (std::uint32_t i = 0; i < shape.count(); ++i) {
      const std::uint32_t triangle = cut.triangles[shape.triangle(i)];
      ASSERT_EQ(triangle < count / 3, i < shape.opaque.count);
      bounds.grow(positions[triangle]);
      ++uses[triangle];
    }
    EXPECT_GT(bounds.low.x, reached);
    reached = bounds.high.x;
  }
  EXPECT_EQ(std::ranges::count(uses, 1), count);
}

}  // namespace
}  // namespace lightkiln::test
