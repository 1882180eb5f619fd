#include "inspect/nearest_points.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace lightkiln::test {
namespace {

TEST(NearestPoints, AgreeWithSortingThemAll) {
  std::mt19937 random(1);
  std::normal_distribution<float> normal;
  const auto anywhere = [&] { return vec3{normal(random), normal(random), 10 * normal(random)}; };
  for (const std::uint32_t count : {0U, 3U, 200U}) {
    std::vector<NearestPoints::Point> points;
    for (std::uint32_t id = 0; id < count; ++id) points.push_back({anywhere(), id});
    const NearestPoints tree(points);
    for (int query = 0; query < 50; ++query) {
      const vec3 place = anywhere();
      std::ranges::sort(points, {}, [&](const auto& point) { return distance(point.position, place); });
      const NearestPoints::Found found = tree.near(place);
      for (std::size_t k = 0; k < found.size(); ++k) EXPECT_EQ(found[k].id, k < count ? points[k].id : no_index);
    }
  }
}

}  // namespace
}  // namespace lightkiln::test
