#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class BothSides : public Baking {};
INSTANTIATE_TEST_SUITE_P(, BothSides, all_targets, target_name);

Material leaf(float translucency, vec3 albedo = vec3(1)) {
  Material material = two_sided(matte(albedo));
  material.translucency = translucency;
  return material;
}

TEST_P(BothSides, EachShowsItsOwnLightHoweverItIsWound) {
  Scene scene;
  add(scene, ground(0.5F, {-0.8F, 1, 0}), leaf(0));
  add(scene, overhead(0.5F, {0.8F, 1, 0}), leaf(0));
  scene.instances.back().to_world[2].z = -1;
  scene.sky.color = vec3(0.25F);
  add_sun(scene);
  const LitView view = bake_guessed(scene);
  for (const double x : {-0.8, 0.8}) {
    EXPECT_TRUE(near(view.at({x, 1, 0}, up), 1.25F));
    EXPECT_TRUE(near(view.at({x, 1, 0}, -up), 0.25F));
  }
}

TEST_P(BothSides, AGlowingRoomSumsItsBouncesHoweverItIsMade) {
  const Soup inward = box(vec3(-1), vec3(1), true);
  Soup rotated = flipped(inward);
  for (std::size_t i = 0; i < rotated.size(); i += 3)
    std::rotate(&rotated[i], &rotated[i + i / 3 % 3], &rotated[i] + 3);
  const std::array<std::pair<Soup, bool>, 2> rooms{
      {{faces_of(inward, {0, 1, 2}) + flipped(faces_of(inward, {3, 4, 5})), true}, {rotated + inward, false}}};
  for (const auto& [soup, double_sided] : rooms) {
    Scene scene;
    Material walls = matte(vec3(0.5F), 1);
    walls.double_sided = double_sided;
    add(scene, soup, walls);
    const LitView view = bake_guessed(scene, quick_settings(128, 3, 4));
    for (const vec3& normal : axes) {
      EXPECT_TRUE(near(view.at(-normal, normal), 1.875F)) << double_sided;
      EXPECT_TRUE(near(view.at(normal, normal), 0)) << double_sided;
    }
  }
}

TEST_P(BothSides, ABounceOffABackHasTheColourOfThatVeryPlace) {
  // The lamp lights the back of a sheet of which one half is white. A floor that faces that side mirrors the light of
  // a floor under a single-sided sheet.
  std::vector<vec3> lights;
  for (const bool from_back : {false, true}) {
    Scene scene;
    Material painted = matte(vec3(1));
    painted.double_sided = from_back;
    painted.base_color_texture = add_texture(scene, 2, {glm::u8vec4(255), {0, 0, 0, 255}});
    Mesh& sheet = add(scene, overhead(1, up), painted);
    for (std::size_t t = 0; from_back && t < 2; ++t) std::swap(sheet.triangles[t].y, sheet.triangles[t].z);
    add(scene, ground(1));
    add_lamp(scene, 0.3F * up, 3).type = LightType::spot;
    scene.lights[0].direction = up;
    const LitView view = bake_guessed(scene, quick_settings(256, 1));
    for (const double x : {-0.7, 0.7}) lights.push_back(view.at({x, 0, 0.4}));
  }
  EXPECT_GT(lights[0].x, 2 * lights[1].x);
  EXPECT_TRUE(near(lights[2], lights[0], 0.04F));
  EXPECT_TRUE(near(lights[3], lights[1], 0.04F));
}

TEST_P(BothSides, AHollowRockThatPokesThroughTheGroundLeavesNoDarkLine) {
  Scene scene;
  add(scene, ground(3));
  add(scene, faces_of(box({-1.03F, -1, -1.07F}, {0.96F, 1, 0.91F}), {0, 1, 2, 3, 5}), two_sided(black()));
  add_sun(scene);
  const LitView view = bake_guessed(scene, quick_settings(32, 1, 4));
  ASSERT_GT(view.lit.atlas.placements.size(), 2);
  for (const dvec3& foot : {dvec3(-1.05, 0, 0), dvec3(0.98, 0, 0), dvec3(0, 0, -1.09), dvec3(0, 0, 0.93)})
    EXPECT_TRUE(near(view.at(foot), 1, 0.05F));
}

TEST_P(BothSides, NorDoesTheShadeUnderADoubleSidedGround) {
  Scene scene;
  add(scene, ground(4), two_sided(black()));
  add(scene, quad(vec3(0, -0.47F, 0), {2, 0, 0}, {0, 2, 0}));
  add_sun(scene, pi, {0, -0.6F, -0.8F});
  scene.sky.color = vec3(0.05F);
  const LitView view = bake_guessed(scene, quick_settings(32, 0, 4));
  // A texel up, the filter reads nothing from below.
  EXPECT_GT(view.at({0, 0.26, 0}, {0, 0, 1}).x, 0.78F);
  EXPECT_GT(view.at({0, 0.06, 0}, {0, 0, 1}).x, 0.4F);
}

TEST_P(BothSides, ButARoomOfReversedPlanesOnThatGroundKeepsTheSunOut) {
  Scene scene;
  add(scene, ground(3.1F, 0.01F * up), two_sided(black()));
  add(scene, flipped(room(0.8F)), two_sided(black()));
  add_sun(scene, pi, {-0.6F, -0.8F, 0});
  const LitView view = bake_guessed(scene, quick_settings(32, 0, 8));
  EXPECT_TRUE(near(view.at({1.07, 0.01, 0}), 0.8F));
  for (const dvec3& foot : {dvec3(1.98, 0.01, 1), dvec3(0, 0.01, 1.98), dvec3(0, 0.01, -1.98)})
    EXPECT_TRUE(near(view.at(foot), 0, 0, 0.02F));
}

TEST_P(BothSides, AGrassCardsNormalsPointUpOnBoth) {
  Scene scene;
  add(scene, quad(up, {0.5F, 0, 0}, {0, 0.5F, 0}), leaf(0)).normals.assign(6, up);
  add_sun(scene, pi, {0, -0.8F, 0.6F});
  add_sun(scene, 2 * pi, {0, -0.8F, -0.6F});
  const LitView view = bake_guessed(scene);
  EXPECT_TRUE(near(view.at(up, {0, 0, 1}), 1.6F));
  EXPECT_TRUE(near(view.at(up, {0, 0, -1}), 0.8F));
}

TEST_P(BothSides, ALeafScattersItsShareOutOfItsFarSide) {
  const Soup sheet = ground(0.5F, up);
  for (const bool double_sided : {true, false}) {
    Scene scene;
    Material material = leaf(0.8F, vec3(0.5F));
    material.double_sided = double_sided;
    material.translucency_color = {1, 0.5F, 1};
    material.translucency_color_texture = add_texture(scene, 1, {{255, 255, 0, 255}});
    material.translucency_texture = add_texture(scene, 1, {{0, 0, 0, 204}});
    material.metal = 1;
    material.metal_texture = add_texture(scene, 1, {{255, 255, 51, 255}});
    add(scene, double_sided ? sheet : flipped(sheet), material);
    add(scene, ground(0.3F));
    add_sun(scene).mobility = Mobility::stationary;
    const LitView view = bake_guessed(scene, quick_settings(512, 1, 16));
    const vec3 radiance = vec3(1, 0.5F, 0) * (0.8F * 0.8F * 0.8F);
    EXPECT_TRUE(near(view.at(vec3(0)), radiance * form_factor(vec3(0), up, sheet), 0.04F));
    EXPECT_TRUE(near(view.at(up, -up) * 0.5F, radiance));
  }
}

TEST_P(BothSides, AndReflectsOnlyTheRest) {
  Scene scene;
  const Soup sheet = ground(0.5F);
  add(scene, sheet, leaf(0.25F));
  add(scene, overhead(0.1F, {0.8F, 1, 0}));
  add_sun(scene);
  const LitView view = bake_guessed(scene, quick_settings(1024, 1, 16));
  EXPECT_TRUE(near(view.at(vec3(0)), 0.75F));
  EXPECT_TRUE(near(view.at({0.8, 1, 0}, -up), 0.75F * form_factor({0.8F, 1, 0}, -up, sheet), 0.04F));
}

}  // namespace
}  // namespace lightkiln::test
