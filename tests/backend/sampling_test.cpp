#include <gtest/gtest.h>

#include <set>

#include "backend/kernel_types.hpp"

namespace lightkiln::kernel {
namespace {

/// Whether every grid of 2^a by 2^b cells, with as many cells as points, has one point in each.
bool is_net(const std::vector<vec2>& points) {
  for (std::size_t columns = 1; columns <= points.size(); columns *= 2) {
    std::set<std::pair<int, int>> cells;
    for (const vec2& point : points) {
      const ivec2 cell(point * vec2(columns, points.size() / columns));
      cells.emplace(cell.x, cell.y);
    }
    if (cells.size() != points.size()) return false;
  }
  return true;
}

TEST(Sampling, ScrambledSobolBlocksAreNets) {
  for (uint seed = 0; seed < 20; ++seed) {
    std::vector<vec2> points;
    for (uint i = 0; i < 256; ++i) points.push_back(sobol2(256 * seed + i, hash(seed)));
    EXPECT_TRUE(is_net(points));
  }
}

TEST(Sampling, ATexelsPointsAreANetAndSoIsEachAlignedFour) {
  std::vector<vec2> points;
  for (uint k = 0; k < points_per_receiver; ++k) points.push_back(texel_point(k));
  EXPECT_TRUE(is_net(points));
  for (int first = 0; first < 16; first += 4) EXPECT_TRUE(is_net({points.begin() + first, points.begin() + first + 4}));
}

TEST(Sampling, CosineDirectionsHaveTheRightMoments) {
  dvec3 sum(0);
  dvec3 squares(0);
  constexpr uint count = 4096;
  for (uint i = 0; i < count; ++i) {
    const dvec3 direction = cosine_direction(sobol2(i, 9));
    ASSERT_NEAR(length(direction), 1, 1e-5);
    sum += direction;
    squares += direction * direction;
  }
  EXPECT_LT(distance(sum / double{count}, dvec3(0, 0, 2.0 / 3)), 1e-3);
  EXPECT_LT(distance(squares / double{count}, dvec3(0.25, 0.25, 0.5)), 1e-3);
}

TEST(Sampling, PackedNormalsComeBack) {
  for (uint i = 0; i < 1000; ++i) {
    const vec3 normal = cosine_direction(sobol2(i, 2)) * (i % 2 == 0 ? 1.F : -1.F);
    EXPECT_LT(distance(unpack_normal(pack_normal(normal)), normal), 1e-4);
  }
  for (const vec3& axis : {vec3(1, 0, 0), vec3(0, -1, 0), vec3(0, 0, -1)})
    EXPECT_EQ(unpack_normal(pack_normal(axis)), axis);
}

}  // namespace
}  // namespace lightkiln::kernel
