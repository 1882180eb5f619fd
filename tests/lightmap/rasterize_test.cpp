#include "lightmap/rasterize.hpp"

#include <random>

#include "lightmap/texel_map.hpp"
#include "support/devices.hpp"

namespace lightkiln::test {
namespace {

class Rasterizer : public OnDevice {};
INSTANTIATE_TEST_SUITE_P(, Rasterizer, all_targets, target_name);

TEST_P(Rasterizer, FindsEveryTexelThatATriangleTouchesAndMeasuresItsArea) {
  std::mt19937 random(2);
  std::uniform_real_distribution<float> any(1, 39);
  const std::vector<PageRows> pages = stack_pages(std::vector(24, ivec2(40)));
  std::vector<vec4> positions;
  std::vector<shader::Triangle> triangles;
  std::vector<shader::Facet> facets;
  std::vector<std::uint32_t> charts;
  for (std::uint32_t page = 0; page < pages.size(); ++page) {
    std::array corners{vec2(any(random), any(random)), vec2(any(random), any(random)), vec2(any(random), any(random))};
    if (page % 3 == 1) corners[2] = corners[1] + 1e-3F;
    if (page % 3 == 2) corners = {corners[0], corners[0] + vec2(1e-3F, 0), corners[0] + vec2(0, 1e-3F)};
    for (const vec2& corner : corners) positions.emplace_back(corner, 0, 0);
    triangles.push_back({.vertices = uvec3(0, 1, 2) + 3 * page});
    facets.push_back({corners[0], corners[1], corners[2], page, pages[page].top});
    charts.push_back(page);
  }
  const auto device = open();
  device->set_table(buffer::positions, positions);
  device->set_table(buffer::triangles, triangles);
  device->set_table(buffer::vertex_normals, std::vector<float>(3 * positions.size(), 0));
  device->set_table(buffer::triangle_charts, charts);
  const Texels texels = rasterize(*device, facets, pages, Normals::smooth);
  const World world;
  TexelMap map(world, texels);
  map.wait();

  for (const auto& [a, b, c, page, top] : facets) {
    float area = 0;
    for (int k = 0; k < 40 * 40; ++k) {
      const ivec2 pixel(k % 40, k / 40);
      const Texel& texel = map.texels[map.index(page, pixel)];
      if (is_empty(texel)) continue;
      EXPECT_EQ(texel.chart, page);
      EXPECT_LT(distance(vec2(map.sites[map.index(page, pixel)].origin), vec2(pixel) + 0.5F), 1);
      area += has(texel, shader::texel_sliver) ? 0 : coverage(texel);
    }
    EXPECT_NEAR(area, std::abs(cross2(b - a, c - a)) / 2, 1.5);
    const std::array corners{a, b, c};
    for (int k = 0; k < 300; ++k) {
      const ivec2 pixel(mix(corners[k % 3], corners[(k + 1) % 3], static_cast<float>(k) / 300));
      ASSERT_FALSE(is_empty(map.texels[map.index(page, pixel)])) << "page " << page;
    }
  }
}

}  // namespace
}  // namespace lightkiln::test
