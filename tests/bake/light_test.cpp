#include <random>

#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class Lighting : public Baking {};
INSTANTIATE_TEST_SUITE_P(, Lighting, all_targets, target_name);

const std::vector<vec3> spots{{0, 0, 0}, {0.5F, 0, 0.3F}, {-1, 0, 0.7F}, {1.2F, 0, -1.1F}};

TEST_P(Lighting, AGlowingBoxSumsItsBounces) {
  const vec3 albedo(0.2F, 0.5F, 0.8F);
  Scene scene;
  add(scene, box(vec3(-1), vec3(1), true), matte(albedo, 1));
  for (const int bounces : {0, 2, 24}) {
    const LitView view = bake_scene(scene, quick_settings(256, bounces, 4));
    const vec3 series = (1.F - pow(albedo, vec3(static_cast<float>(bounces + 1)))) / (1.F - albedo);
    for (const vec3& normal : axes) EXPECT_TRUE(near(view.at(-normal, normal), series)) << bounces << " bounces";
  }
}

TEST_P(Lighting, SunSkyAndLampsAddUp) {
  Scene scene;
  add(scene, ground());
  scene.sky.color = {0.25F, 0.5F, 1};
  add_sun(scene, 2, {1, -1, 0});
  add_sun(scene, 1);
  add_lamp(scene, {0, 1.5F, 0}, 10).range = 2.1F;
  Light& spot = add_lamp(scene, {0, 2, 0}, 10);
  spot.type = LightType::spot;
  spot.cos_inner = std::cos(0.3F);
  spot.cos_outer = std::cos(0.8F);
  const LitView view = bake_scene(scene, quick_settings(128, 1, 12));
  for (const vec3& p : spots) {
    const float window = std::max(1 - std::pow(distance(p, vec3(0, 1.5F, 0)) / 2.1F, 4.F), 0.F);
    const float ramp =
        std::clamp((2 / distance(p, vec3(0, 2, 0)) - std::cos(0.8F)) / (std::cos(0.3F) - std::cos(0.8F)), 0.F, 1.F);
    const float lamps = lamp_light(p, {0, 1.5F, 0}, 10) * window + lamp_light(p, {0, 2, 0}, 10) * ramp * ramp;
    EXPECT_TRUE(near(view.at(p), scene.sky.color + (std::sqrt(2.F) + 1) / pi + lamps, 0.015F));
  }
}

TEST_P(Lighting, ManyLampsAndATexturedPanelShareOneTree) {
  Scene scene;
  add(scene, ground());
  std::mt19937 random(1);
  std::uniform_real_distribution<float> place(-10, 10);
  for (int i = 0; i < 200; ++i) add_lamp(scene, {place(random), 0.5F, place(random)}, 0.2F);
  Material panel = black(4);
  panel.emission_texture = add_texture(scene, 2, {{255, 0, 0, 255}, {0, 0, 255, 255}});
  add(scene, overhead(1, {0, 1, 0}), panel);
  const LitView view = bake_scene(scene, quick_settings(256, 0));
  for (const vec3& p : spots) {
    const auto half = [&](float x) { return 4 * form_factor(p, up, quad({x, 1, 0}, {0.5F, 0, 0}, {0, 0, 1})); };
    vec3 wanted(half(-0.5F), 0, half(0.5F));
    for (const Light& lamp : scene.lights) wanted += lamp_light(p, lamp.position, 0.2F);
    EXPECT_TRUE(near(view.at(p), wanted, 0.04F, 0.005F));
  }
}

TEST_P(Lighting, ASunInTheSkyImageShinesFromItsPixel) {
  Scene scene;
  add(scene, box(vec3(-0.5F), vec3(0.5F)));
  scene.sky = {vec3(1), Image<vec3>(256, 128, vec3(0.5F))};
  scene.sky.image.at(150, 30) += 8192.F;
  const float theta = 30.5F / 128 * pi;
  const float phi = (150.5F / 256 - 0.5F) * 2 * pi;
  const vec3 sun(std::sin(theta) * std::cos(phi), std::cos(theta), std::sin(theta) * std::sin(phi));
  const float lux = 8192 * (pi / 128) * (2 * pi / 256) * std::sin(theta);
  const LitView view = bake_scene(scene);
  for (const vec3& n : axes)
    EXPECT_TRUE(near(view.at(n / 2.F, n), 0.5F + lux * std::max(dot(n, sun), 0.F) / pi, 0.02F));
}

TEST_P(Lighting, MaskBlendAndGlassPassTheirShareOfSunAndSky) {
  Scene scene;
  add(scene, ground(3));
  add_sun(scene);
  scene.sky.color = vec3(1);
  Material mask = black();
  mask.alpha_mode = AlphaMode::mask;
  mask.base_color_texture = add_texture(scene, 2, {{0, 0, 0, 100}, {0, 0, 0, 160}});
  Material blend{.base_color = {0, 0, 0, 0.25F}, .alpha_mode = AlphaMode::blend};
  Material glass{.base_color = {0.9F, 0.5F, 0.1F, 1}, .transmission = 1};
  const Soup solid_half = quad({-1.5F, 0.5F, 0}, {0.5F, 0, 0}, {0, 0, 1});
  const Soup pane = overhead(0.8F, {1.5F, 0.5F, 0});
  add(scene, overhead(1, {-2, 0.5F, 0}), mask);
  add(scene, pane, glass);
  add(scene, overhead(0.8F, {1.5F, 0.501F, 0}), blend);
  const LitView view = bake_scene(scene, quick_settings(256, 0, 10));

  const vec3 both = vec3(glass.base_color) * 0.75F;
  const auto sky = [&](vec3 p) { return 1 - form_factor(p, up, solid_half) - form_factor(p, up, pane) * (1.F - both); };
  EXPECT_TRUE(near(view.at({-2.5, 0, 0}), 1.F + sky({-2.5F, 0, 0})));
  EXPECT_TRUE(near(view.at({-1.5, 0, 0}), sky({-1.5F, 0, 0}), 0.06F));
  // On the quads' diagonals, where two triangles meet.
  EXPECT_TRUE(near(view.at({1.5, 0, 0}), both + sky({1.5F, 0, 0}), 0.04F));
}

TEST_P(Lighting, AlbedoIsFactorTimesTextureTimesVertexColour) {
  Scene scene;
  Material material = matte({1, 1, 0.5F}, 1);
  material.base_color_texture = add_texture(scene, 1, {{188, 255, 255, 255}});
  add(scene, box(vec3(-1), vec3(1), true), material).colors.assign(36, {1, 0.3F, 0.5F, 1});
  EXPECT_TRUE(
      near(bake_scene(scene, quick_settings(128, 1, 4)).at({0, -1, 0}), 1.F + vec3(0.5029F, 0.3F, 0.25F), 0.02F));
}

TEST_P(Lighting, OnlyADoubleSidedFaceEmitsAndReflectsFromItsBack) {
  const Soup sheet = ground(0.5F, {0, 1, 0});
  for (const bool both_sides : {false, true}) {
    Scene scene;
    add(scene, ground());
    Material material = matte(vec3(0.5F), 2);
    material.double_sided = both_sides;
    add(scene, sheet, material);
    add_lamp(scene, {0, 0.001F, 1.9F}, 1);
    const LitView view = bake_scene(scene, quick_settings(256, 1));
    const float radiance = 2 + 0.5F * lamp_light({0, 1, 0}, scene.lights[0].position, 1, -up);
    EXPECT_TRUE(near(view.at({0, 0, 0}), both_sides ? radiance * form_factor(vec3(0), up, sheet) : 0));
  }
}

TEST_P(Lighting, StationaryLightsOnlyBounceAndMovableOnesDoNothing) {
  Scene scene;
  add(scene, ground(20), matte(vec3(0.5F)));
  scene.instances[0].density_scale = 0.1F;
  add(scene, overhead(0.1F, {0, 1, 0}));
  scene.instances[1].cast_shadows = false;
  add_sun(scene).mobility = Mobility::stationary;
  add_lamp(scene, {0, 0.5F, 0}, 100).mobility = Mobility::movable;
  const LitView view = bake_scene(scene, quick_settings(128, 1));
  EXPECT_TRUE(near(view.at({5, 0, 5}), 0));
  EXPECT_TRUE(near(view.at({0, 1, 0}, -up), 0.5F));
}

}  // namespace
}  // namespace lightkiln::test
