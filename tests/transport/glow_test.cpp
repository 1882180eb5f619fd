#include "transport/glow.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "scene/texture_lookup.hpp"
#include "support/scenes.hpp"

namespace lightkiln::test {
namespace {

bool holds(const GlowCell& cell, const vec2& point) {
  for (int k = 0; k < 3; ++k) {
    if (cross2(cell.corners[(k + 1) % 3] - cell.corners[k], point - cell.corners[k]) < 0) return false;
  }
  return true;
}

TEST(Glow, CellsTileTheTriangleAndLeaveOutNothingThatGlows) {
  std::mt19937 random(7);
  std::uniform_real_distribution<float> unit;
  for (int trial = 0; trial < 36; ++trial) {
    Scene scene;
    const int width = 1 + static_cast<int>(random() % 40);
    std::vector<glm::u8vec4> texels(width * (1 + random() % 40), glm::u8vec4(0));
    for (int k = 0; k < 3; ++k) texels[random() % texels.size()][k] = 1 + random() % 255;
    Material material = black(1);
    Texture& texture = material.emission_texture.emplace(add_texture(scene, width, texels));
    texture.wrap_u = static_cast<Wrap>(trial % 3);
    texture.wrap_v = static_cast<Wrap>(trial / 3 % 3);
    texture.nearest = trial % 2 == 0;
    GlowingTriangle triangle{.area = 1};
    for (vec2& uv : triangle.uvs) uv = vec2{unit(random), unit(random)} * 4.F - 2.F;

    std::vector<GlowCell> cells = GlowFinder(scene).divide(material, {&triangle, 1});
    std::erase_if(cells, [](const GlowCell& cell) { return cell.first_half != no_index; });
    float area = 0;
    for (const GlowCell& cell : cells) area += cell.share();
    EXPECT_NEAR(area, 1, 1e-4);
    for (int k = 0; k < 2000; ++k) {
      vec2 b{unit(random), unit(random)};
      if (b.x + b.y > 1) b = 1.F - b;
      const vec2 uv = triangle.uvs[0] * (1 - b.x - b.y) + triangle.uvs[1] * b.x + triangle.uvs[2] * b.y;
      if (vec3(look_up(scene, texture, uv, TransferCurve::srgb)) == vec3(0)) continue;
      ASSERT_TRUE(std::ranges::any_of(cells, [&](const GlowCell& cell) { return cell.radiance > 0 && holds(cell, b); }))
          << "trial " << trial;
    }
  }
}

}  // namespace
}  // namespace lightkiln::test
