#include <gtest/gtest.h>

#include <set>

#include "backend/shader_types.hpp"

namespace lightkiln::shader {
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

/// One group's guide, made and sampled by the shaders' own code, over a curve that runs row by row.
struct Guide {
  Guide(std::vector<float> density, float guided_share)
      : guide_density(std::move(density)), groups{{.guided_share = guided_share}} {
    for (uint cell = 0; cell < curve_cells; ++cell)
      hilbert_curve.push_back(cell % curve_side | cell / curve_side << 8U);
    sum_guide(0);
  }

  std::vector<Job> jobs{Job{}};
  std::vector<float> guide_density;
  std::vector<GroupData> groups;
  std::vector<float> guide_cdf = std::vector<float>(guide_stride);
  std::vector<uint> hilbert_curve;

#define PASS(name, Parameters) void name(uint i)
#include "include/guide.glsl"
#include "passes/light/sum_guide.comp"
};

TEST(Sampling, AGuideDrawsEveryDirectionAsOftenAsItsWeightSays) {
  // A small window in a dark room leaves most bins with only their even share.
  std::vector<float> density(guide_bins, 0);
  density[100] = 3;
  density[101] = 1;
  for (const float guided_share : {0.F, 0.5F, 0.9F, 0.97F}) {
    SCOPED_TRACE(guided_share);
    Guide guide(density, guided_share);
    constexpr uint draws = 1U << 21U;
    std::vector<double> drawn(curve_cells, 0);
    std::vector<double> weighted(curve_cells, 0);
    for (uint i = 0; i < draws; ++i) {
      float weight = 0;
      const float u = (static_cast<float>(i) + 0.5F) / draws;
      const uint bin = guide.find_bin(0, u);
      const uint index = guide.curve_index(bin, guide.guide_start(0, bin), guide.guide_start(0, bin + 1), u, weight);
      const vec2 point = guide.point_in_cell(guide.hilbert_curve[index], vec2(0.5F));
      const uint cell = static_cast<uint>(point.y * curve_side) * curve_side + static_cast<uint>(point.x * curve_side);
      drawn[cell] += 1;
      weighted[cell] += weight;
    }
    for (uint cell = 0; cell < curve_cells; ++cell) {
      const double pdf = 1 - guided_share + guided_share * guide_bins * density[cell / Guide::cells_per_bin] / 4;
      const double wanted = pdf * draws / curve_cells;
      // The draws are stratified, so a count is off by one at most. The last bin also takes the CDF's rounding.
      const double rounding = cell / Guide::cells_per_bin == guide_bins - 1 ? 1e-5 * draws / Guide::cells_per_bin : 0;
      ASSERT_NEAR(drawn[cell], wanted, 1 + 1e-3 * wanted + rounding) << cell;
      ASSERT_NEAR(weighted[cell] * curve_cells / draws, 1, 1 / drawn[cell] + 1e-3) << cell;
    }
  }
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
}  // namespace lightkiln::shader
