#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class Content : public Baking {};
INSTANTIATE_TEST_SUITE_P(, Content, all_targets, target_name);

TEST_P(Content, ABulbPassesItsLampAndStillGlowsAndShadows) {
  Scene scene;
  const vec3 lamp(0, 2, 0);
  const Soup bulb = box(lamp - 0.05F, lamp + 0.05F);
  add(scene, ground(3));
  // The same mesh has a second part, too far from the lamp to be its bulb.
  add(scene, bulb + ground(0.25F, {0.75F, 1, 0}), black());
  add(scene, box(lamp - 0.1F, lamp + 0.1F), black(200));
  add_lamp(scene, lamp, 10);
  const LitView view = bake_guessed(scene, quick_settings(128, 0));
  EXPECT_TRUE(near(view.at(vec3(0)),
                   lamp_light(vec3(0), lamp, 10) + 200 * form_factor(vec3(0), up, overhead(0.1F, lamp - 0.1F * up))));
  EXPECT_TRUE(near(view.at({1.5, 0, 0}), 0));
}

TEST_P(Content, AGlowingDomeLightsTheSceneAndLetsTheSunIn) {
  Scene scene;
  add(scene, ground());
  add(scene, flipped(sphere(100)), matte(vec3(0.8F), 0.5F));
  add_sun(scene);
  const LitView view = bake_guessed(scene);
  EXPECT_TRUE(near(view.at(vec3(0)), 1.5F));
  EXPECT_EQ(view.lit.atlas.placements.size(), 1);
}

TEST_P(Content, MetalInATextureStopsTransmission) {
  Scene scene;
  Material pane = matte(vec3(1));
  pane.transmission = pane.metal = 1;
  pane.metal_texture = add_texture(scene, 2, {{0, 0, 255, 255}, {255, 255, 51, 255}});
  add(scene, ground());
  add(scene, overhead(1, up), pane);
  add_sun(scene);
  const LitView view = bake_scene(scene, quick_settings(32, 0));
  EXPECT_TRUE(near(view.at({-0.5, 0, 0}), 0));
  EXPECT_TRUE(near(view.at({0.5, 0, 0}), 0.8F));
}

TEST_P(Content, AFewGlowingTexelsGiveEvenLightWithNoDenoiser) {
  // Two by two of 256 x 256, in a texture that a ceiling of 4 m repeats twice each way.
  Scene scene;
  std::vector<glm::u8vec4> texels(std::size_t{256} * 256, glm::u8vec4(0));
  for (const int k : {0, 1, 256, 257}) texels[95 * 256 + 63 + k] = glm::u8vec4(255);
  Material tiles = black(1e4F);
  tiles.emission_texture = add_texture(scene, 256, texels);
  tiles.emission_texture->transform *= 2;
  add(scene, ground());
  add(scene, overhead(2, 2.F * up), tiles);
  Soup lamps;
  for (const float x : {-1.5F, 0.5F}) {
    for (const float z : {-1.25F, 0.75F}) lamps = lamps + overhead(2.F / 256, {x, 2, z});
  }
  Settings settings = quick_settings(256, 0, 4);
  settings.denoise = false;
  const LitView view = bake_scene(scene, settings);
  for (const float x : {-1.5F, -0.5F, 0.5F, 1.5F}) {
    for (const float z : {-1.5F, 0.F, 1.5F})
      EXPECT_TRUE(near(view.at({x, 0, z}), 1e4F * form_factor({x, 0, z}, up, lamps), 0.08F));
  }
}

TEST_P(Content, ALargeGlowingPatternIsCountedOnceByBothWaysOfSampling) {
  Scene scene;
  std::vector<glm::u8vec4> texels(std::size_t{32} * 32, glm::u8vec4(0));
  for (int k = 0; k < 64; ++k) texels[(8 + k / 8) * 32 + 8 + k % 8] = glm::u8vec4(255);
  Material panel = black(1);
  panel.emission_texture = add_texture(scene, 32, texels);
  add(scene, ground(0.1F, {-0.5F, 0, -0.5F}));
  add(scene, overhead(2, 0.3F * up), panel);
  const vec3 spot(-0.5F, 0, -0.5F);
  EXPECT_TRUE(near(bake_scene(scene, quick_settings(512, 0, 40)).at(spot),
                   form_factor(spot, up, overhead(0.5F, spot + 0.3F * up)), 0.015F));
}

}  // namespace
}  // namespace lightkiln::test
