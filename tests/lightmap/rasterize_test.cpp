#include "lightmap/rasterize.hpp"

#include <random>

#include "support/devices.hpp"

namespace lightkiln::test {
namespace {

class Rasterizer : public OnDevice {};
INSTANTIATE_TEST_SUITE_P(, Rasterizer, all_targets, target_name);

TEST_P(Rasterizer, FindsEveryTexelThatATriangleTouchesAndMeasuresItsArea) {
  std::mt19937 random(2);
  std::uniform_real_distribution<float> any(1, 39);
  World world;
  std::vector<Facet> facets;
  for (std::uint32_t page = 0; page < 24; ++page) {
    Facet facet{
        {vec2(any(random), any(random)), vec2(any(random), any(random)), vec2(any(random), any(random))}, page, page};
    if (page % 3 == 1) facet.corners[2] = facet.corners[1] + 1e-3F;
    if (page % 3 == 2)
      facet.corners = {facet.corners[0], facet.corners[0] + vec2(1e-3F, 0), facet.corners[0] + vec2(0, 1e-3F)};
    for (const vec2& corner : facet.corners) world.positions.emplace_back(corner, 0, 0);
    world.triangles.push_back({.vertices = uvec3(0, 1, 2) + 3 * page});
    facets.push_back(facet);
  }
  world.normals.resize(world.positions.size());
  world.charts.resize(facets.size());
  const TexelMap map = rasterize(*open(), world, facets, std::vector(facets.size(), ivec2(40)), true);

  std::vector<float> areas(facets.size());
  for (const Texel& texel : map.texels) {
    areas[texel.page] += texel.sliver ? 0 : texel.coverage();
    map.for_each_site(texel, [&](unsigned, const Site& site, const FacetFrame&) {
      EXPECT_LT(distance(vec2(site.origin), texel.corner() + 0.5F), 1);
    });
  }
  for (const auto& [corners, triangle, page] : facets) {
    EXPECT_NEAR(areas[page], std::abs(cross2(corners[1] - corners[0], corners[2] - corners[0])) / 2, 1.5);
    for (int k = 0; k < 300; ++k) {
      const ivec2 pixel(mix(corners[k % 3], corners[(k + 1) % 3], static_cast<float>(k) / 300));
      ASSERT_NE(map.pages[page].at(pixel.x, pixel.y), no_index) << "page " << page;
    }
  }
}

}  // namespace
}  // namespace lightkiln::test
