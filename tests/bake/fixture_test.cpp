#include "scene/lighting/ies.hpp"
#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class Fixtures : public Baking {
 protected:
  Fixtures() { add(scene, ground()); }
  [[nodiscard]] LitView bake_direct() { return bake_scene(scene, quick_settings(128, 0, 10)); }

  Scene scene;
};
INSTANTIATE_TEST_SUITE_P(, Fixtures, all_targets, target_name);

/// The share of a disc that lies on one side of a line `t` radii from its centre.
float disc_share(float t) { return 0.5F + (std::asin(t) + t * std::sqrt(1 - t * t)) / pi; }

TEST_P(Fixtures, ARectangleAndADiscGiveTheirFormFactors) {
  Light& rectangle = add_lamp(scene, {0, 0.3F, 0}, 2);
  rectangle.type = LightType::rectangle;
  rectangle.size = {2, 0.5F};
  rectangle.intensity = {2, 0, 0};
  Light& disc = add_lamp(scene, {0, 1, 0}, 1);
  disc.type = LightType::disc;
  disc.radius = 0.8F;
  disc.intensity = {0, 3, 0};
  const LitView view = bake_direct();
  for (const vec3& p : {vec3(0), vec3(0.6F, 0, 0), vec3(0.4F, 0, 1.2F)})
    EXPECT_NEAR(view.at(p).x / (2 * form_factor(p, up, quad({0, 0.3F, 0}, {1, 0, 0}, {0, 0, 0.25F}))), 1, 0.04);
  EXPECT_NEAR(view.at({0, 0, 0}).y / (3 / (pi * 0.64F) * 0.64F / 1.64F), 1, 0.025);
}

TEST_P(Fixtures, TheSizesOfASunAndOfALampSetTheirPenumbras) {
  add(scene, quad({-5, 4, 0}, {5, 0, 0}, {0, 0, 5}));
  scene.instances.back().density_scale = 0.1F;
  Light& sun = add_sun(scene);
  sun.intensity = {pi, 0, 0};
  sun.radius = std::sin(std::atan(0.1F));
  Light& lamp = add_lamp(scene, {0, 8, 0}, 1);
  lamp.intensity = {0, 64 * pi, 0};
  lamp.radius = 0.4F;
  const LitView view = bake_direct();
  // Both reach 0.4 m to each side of the edge.
  for (const float x : {-0.55F, -0.2F, 0.F, 0.2F, 0.55F}) {
    const float share = disc_share(std::clamp(x / 0.4F, -1.F, 1.F));
    EXPECT_TRUE(near(view.at({x, 0, 0}), vec3(share, share, 0), 0, 0.03F)) << x;
  }
}

TEST_P(Fixtures, AProfileGivesItsCandelaAtEachAngle) {
  const Photometry file =
      parse_ies("TILT=NONE\n1 -1 2 3 3 1 2 0 0 0 1 1 0\n0 45 90\n0 90 180\n50 40 0\n50 20 0\n50 10 0\n");
  add_lamp(scene, {0, 1.5F, 0}, file.peak_candela).profile = file.profile;
  const LitView view = bake_direct();
  for (const auto& [p, candela] : std::vector<std::pair<vec3, float>>{
           {{1.5F, 0, 0}, 80}, {{0, 0, -1.5F}, 40}, {{0, 0, 1.5F}, 40}, {{-1.5F, 0, 0}, 20}, {{0.6213F, 0, 0}, 90}})
    EXPECT_TRUE(near(view.at(p), lamp_light(p, {0, 1.5F, 0}, candela), 0.04F)) << p.x << " " << p.z;
}

TEST_P(Fixtures, CookiesAreProjectedUprightByASpotAndTiledByASun) {
  Light& spot = add_lamp(scene, {0, 2, 0}, 10);
  spot.type = LightType::spot;
  spot.cos_inner = 0.71F;
  spot.cos_outer = 0.7F;
  spot.cookie = add_texture(scene, 2, {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 0, 255}, {0, 0, 0, 255}});
  Light& sun = add_sun(scene);
  sun.size = {2, 2};
  sun.cookie = add_texture(scene, 2, {{0, 0, 0, 255}, {0, 0, 255, 255}});
  const LitView view = bake_direct();
  const float lit = lamp_light({0.5F, 0, 0.5F}, {0, 2, 0}, 10);
  EXPECT_TRUE(near(view.at({-0.5, 0, -0.5}), vec3(lit, 0, 0), 0.03F, 0.01F));
  EXPECT_TRUE(near(view.at({0.5, 0, -0.5}), vec3(0, lit, 1), 0.03F, 0.01F));
  EXPECT_TRUE(near(view.at({-1.5, 0, 0.5}), vec3(0, 0, 1), 0.03F, 0.01F));
}

TEST_P(Fixtures, TheSkyTurnsCounterClockwiseFromAbove) {
  scene = {};
  add(scene, box(vec3(-0.5F), vec3(0.5F)));
  // Bright only towards +X, which a quarter turn takes to -Z.
  scene.sky = {vec3(2), Image<vec3>(64, 32, vec3(0)), pi / 2};
  for (int i = 0; i < 4; ++i) scene.sky.image.at(31 + i % 2, 15 + i / 2) = vec3(1);
  const LitView view = bake_direct();
  EXPECT_TRUE(near(view.at({0, 0, -0.5}, {0, 0, -1}), 2 * (pi / 16) * (pi / 16) / pi, 0.02F, 0));
  EXPECT_TRUE(near(view.at({0, 0, 0.5}, {0, 0, 1}), 0));
}

}  // namespace
}  // namespace lightkiln::test
