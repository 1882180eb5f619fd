#include "inspect/fixture.hpp"

namespace lightkiln::test {
namespace {

class Backdrops : public Posed {
 protected:
  Backdrops() {
    put("floor", ground(8));
    put("hut", box({-1, 0, -1}, {1, 2, 1}));
  }

  bool is_backdrop(const Soup& soup, const Material& material, double scale = 1) {
    put("shell", soup, material);
    inspect(scale);
    scene.instances.pop_back();
    return found("shell").role == Role::backdrop;
  }

  const Material unlit{.base_color = vec4(0.4F, 0.6F, 0.9F, 1), .unlit = true};
  const Material glowing = matte(vec3(0.8F), 1);
};
INSTANTIATE_TEST_SUITE_P(, Backdrops, all_poses);

TEST_P(Backdrops, ADomeTakesNoPartAndIsNamed) {
  add_sun(scene);
  ASSERT_TRUE(is_backdrop(flipped(sphere(200)), unlit));
  EXPECT_FALSE(found("shell").is_lightmapped() || found("shell").cast_shadows);
  EXPECT_LT(length(measure_static(result).bounds.size()), 40);
  EXPECT_THAT(notes, ElementsAre(AllOf(HasSubstr("\"shell\""), HasSubstr("\"role\": \"object\""))));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_P(Backdrops, GoByShapeAndMaterial) {
  EXPECT_TRUE(is_backdrop(flipped(sphere(12, vec3(0), 6)), glowing));
  EXPECT_TRUE(is_backdrop(sphere(60), two_sided(black(1))));
  EXPECT_TRUE(is_backdrop(box(vec3(-100), vec3(100), true), unlit));
  EXPECT_TRUE(is_backdrop(quad({0, 10, -60}, {80, 0, 0}, {0, 30, 0}), unlit));
  EXPECT_TRUE(is_backdrop(quad({0, 8, -18}, {30, 0, 0}, {0, 10, 0}), glowing));
  EXPECT_TRUE(is_backdrop(flipped(sphere(200)), unlit, 0.01));
  EXPECT_TRUE(is_backdrop(flipped(sphere(500)), grey));
}

TEST_P(Backdrops, AGlowingRoomIsStillARoom) {
  EXPECT_FALSE(is_backdrop(box({-9, -0.1F, -9}, {9, 6, 9}, true), glowing));
  EXPECT_FALSE(is_backdrop(box(vec3(-15), vec3(15), true), glowing));
  EXPECT_FALSE(is_backdrop(box({-60, -0.1F, -60}, {60, 70, 60}, true), unlit));
  EXPECT_FALSE(is_backdrop(flipped(sphere(9)), glowing));
  EXPECT_FALSE(is_backdrop(overhead(10, 12.F * up), glowing));
  EXPECT_FALSE(is_backdrop(ground(500, -0.1F * up), unlit));
  EXPECT_FALSE(is_backdrop(box(vec3(-100), vec3(100), true), grey));
  add_lamp(scene, 3.F * up, 10);
  EXPECT_FALSE(is_backdrop(flipped(sphere(500)), grey));
  scene = {};
  EXPECT_FALSE(is_backdrop(flipped(sphere(200)), glowing));
}

TEST_P(Backdrops, NorIsTheLampOrAnUnlitWallOfARoomInCentimetres) {
  scene = {};
  put("room", room(1));
  EXPECT_FALSE(is_backdrop(overhead(0.5F, 2.49F * up), glowing, 100));
  put("table", box({-0.3F, 0, -0.3F}, {0.3F, 0.7F, 0.3F}));
  EXPECT_FALSE(is_backdrop(overhead(1.5F, 2.49F * up), glowing, 100));
  scene = {};
  put("table", box({-0.3F, 0, -0.3F}, {0.3F, 0.7F, 0.3F}), unlit);
  put("chair", box({1, 0, 1}, {1.4F, 1, 1.4F}), unlit);
  EXPECT_FALSE(is_backdrop(faces_of(room(), {0, 1, 2, 3, 5}), unlit, 100));
}

TEST_P(Backdrops, AGroundMayReachAsFarAsTheDome) {
  scene = {};
  put("ground", ground(100));
  EXPECT_TRUE(is_backdrop(flipped(sphere(100, vec3(0), 6)), unlit));
}

TEST_P(Backdrops, ARoleOverridesTheGuess) {
  put("dome", flipped(sphere(200)), unlit).role = Role::object;
  put("card", ground(1, 3.F * up)).role = Role::backdrop;
  inspect();
  EXPECT_TRUE(found("dome").is_lightmapped());
  EXPECT_FALSE(found("card").is_lightmapped());
  EXPECT_THAT(notes, IsEmpty());
}

}  // namespace
}  // namespace lightkiln::test
