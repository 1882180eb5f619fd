#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class SmallDevice : public OnDevice {};
INSTANTIATE_TEST_SUITE_P(, SmallDevice, testing::Values(Target::vulkan), target_name);

TEST_P(SmallDevice, KeepsEveryPixelOfCoverageAndTheMeanOfColours) {
  // 64 MB of texture on a device with 48. Its colours are a chessboard, and its alpha is 0 in every fourth column.
  constexpr std::size_t side = 4096;
  std::vector<glm::u8vec4> texels(side * side);
  for (std::size_t i = 0; i < texels.size(); ++i)
    texels[i] = {glm::u8vec3((i + i / side) % 2 == 0 ? 255 : 0), i % 4 == 0 ? 0 : 255};
  Scene scene;
  Material painted = matte(vec3(1));
  painted.base_color_texture = add_texture(scene, side, texels);
  const Soup floor = ground(1, {5, 0, 0});
  add(scene, floor, painted);
  add(scene, overhead(0.05F, {6.2F, 1, 0}));
  // Four of those columns across a slatted roof.
  Material slats = painted;
  slats.base_color = {0, 0, 0, 1};
  slats.alpha_mode = AlphaMode::mask;
  slats.base_color_texture->transform *= 4.F / side;
  add(scene, overhead(1, up), slats);
  add(scene, ground(1));
  add_sun(scene);

  const LitView view(*open({.memory_mb = 48}), scene, quick_settings(512, 1));
  EXPECT_TRUE(near(view.at({-0.75, 0, 0}), 1));
  EXPECT_TRUE(near(view.at({-0.25, 0, 0}), 0));
  EXPECT_TRUE(near(view.at({6.2, 1, 0}, -up), 0.5F * form_factor({6.2F, 1, 0}, -up, floor), 0.06F));
}

}  // namespace
}  // namespace lightkiln::test
