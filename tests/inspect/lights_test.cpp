#include "inspect/fixture.hpp"

namespace lightkiln::test {
namespace {

class Lamps : public Posed {
 protected:
  Lamps() {
    put("room", room());
    add_lamp(scene, place, 10).name = "lamp";
  }

  bool is_bulb(const Soup& soup, const Material& material) {
    put("shell", soup, material);
    inspect();
    scene.instances.pop_back();
    return found("shell").holds_lamp;
  }

  const vec3 place{0, 2, 0};
};
INSTANTIATE_TEST_SUITE_P(, Lamps, all_poses);

TEST_P(Lamps, ABulbLetsItsLampOutAndIsNamed) {
  ASSERT_TRUE(is_bulb(sphere(0.04F, place), two_sided(black(1))));
  EXPECT_NEAR(result.lights[0].bulb_radius, 0.045, 0.005);
  EXPECT_FALSE(found("room").holds_lamp);
  EXPECT_THAT(notes, Contains(AllOf(HasSubstr("\"shell\""), HasSubstr("\"lamp\""), HasSubstr("\"role\""))));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_P(Lamps, BulbsComeInManyShapes) {
  EXPECT_TRUE(is_bulb(sphere(0.05F, place), grey));
  EXPECT_TRUE(is_bulb(box(place - vec3(0.6F, 0.02F, 0.02F), place + vec3(0.6F, 0.02F, 0.02F)), black(1)));
  EXPECT_GT(result.lights[0].bulb_radius, 0.6F);
  // One mesh for all bulbs of a level.
  EXPECT_TRUE(is_bulb(sphere(0.04F, place) + sphere(0.04F, {1.5F, 1, 0}), grey));
  EXPECT_LT(result.lights[0].bulb_radius, 0.05F);
  put("glass", sphere(0.1F, place), grey);
  EXPECT_TRUE(is_bulb(sphere(0.01F, place), black(9)));
  EXPECT_TRUE(found("glass").holds_lamp);
}

TEST_P(Lamps, ALensBeforeASpotIsABulbAndAShadeIsNot) {
  EXPECT_FALSE(is_bulb(faces_of(box(place - 0.1F, place + 0.1F), {0, 2, 3, 5}), two_sided(black(1))));
  scene.lights[0].type = LightType::spot;
  scene.lights[0].cos_outer = 0.7F;
  EXPECT_TRUE(is_bulb(overhead(0.05F, place - 0.01F * up), black(1)));
}

TEST_P(Lamps, APaperLanternIsNeitherABulbNorInTheWay) {
  Material paper = sheet;
  paper.translucency = 0.5F;
  EXPECT_FALSE(is_bulb(sphere(0.1F, place), paper));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_P(Lamps, OneThatIsSunkIsNamedWithWhatBlocksIt) {
  const auto names_the_slab = ElementsAre(AllOf(HasSubstr("\"lamp\" reaches nothing"), HasSubstr("\"shell\"")));
  for (const Material& material : {grey, sheet}) {
    EXPECT_FALSE(is_bulb(box({-1.9F, 1.9F, -1.9F}, {1.9F, 2.1F, 1.9F}), material));
    EXPECT_THAT(warnings, names_the_slab);
  }
  put("shell", sphere(0.04F, place), black(1)).role = Role::object;
  inspect();
  EXPECT_THAT(warnings, names_the_slab);
}

TEST_P(Lamps, OneAboveTheCeilingOrASunOutsideASealedRoomReachesNothing) {
  scene.lights[0].position.y = 2.55;
  add_sun(scene, 1, {1, -2, 0.5F}).name = "sun";
  inspect();
  EXPECT_THAT(warnings, Contains(AllOf(HasSubstr("\"lamp\" and \"sun\" reaches nothing"), HasSubstr("\"room\""))));
}

TEST_P(Lamps, OneOnTheCeilingOrASunThroughASmallWindowIsFine) {
  scene = {};
  put("room", room(0.2F));
  add_lamp(scene, {0.3F, 2.5F, 0}, 10);
  add_sun(scene, 1, {-1, -0.5F, 0});
  inspect();
  EXPECT_THAT(notes, IsEmpty());
  EXPECT_THAT(warnings, IsEmpty());
}

class Daylight : public Posed {
 protected:
  Daylight() {
    settings.sky.reset();
    put("floor", ground(4));
  }

  bool gets_daylight() {
    inspect();
    const bool has_sky = result.sky.color != vec3(0);
    EXPECT_EQ(result.lights.size(), scene.lights.size() + (has_sky ? 1 : 0));
    EXPECT_THAT(notes, Contains(HasSubstr(has_sky ? "gets a default daylight" : "gets no default daylight")));
    return has_sky;
  }
};
INSTANTIATE_TEST_SUITE_P(, Daylight, all_poses);

TEST_P(Daylight, IsNotLostToWhatOnlyGlows) {
  EXPECT_TRUE(gets_daylight());
  put("led", overhead(0.005F, 0.1F * up), black(50));
  put("leaves", overhead(3, 2.F * up), two_sided(black(0.1F)));
  put("eyes", overhead(1, up), black(9)).mobility = Mobility::movable;
  add_lamp(scene, 0.1F * up, 0.001F);
  EXPECT_TRUE(gets_daylight());
  EXPECT_THAT(notes, Contains(HasSubstr("\"led\"")));
}

TEST_P(Daylight, NorToAThingThatLightsNothingButItself) {
  scene = {};
  put("sign", box(vec3(0), vec3(1)), two_sided(black(1)));
  EXPECT_TRUE(gets_daylight());
  scene = {};
  put("shade", sphere(0.15F, vec3(0), 6), sheet);
  put("filament", sphere(0.02F, 0.05F * up), black(25));
  EXPECT_TRUE(gets_daylight());
}

TEST_P(Daylight, GivesWayToALampOrAPanel) {
  add_lamp(scene, 2.F * up, 1).name = "lamp";
  EXPECT_FALSE(gets_daylight());
  EXPECT_THAT(notes, ElementsAre(HasSubstr("\"lamp\"")));
  scene.lights.clear();
  put("panel", overhead(0.3F, 2.F * up), black(20));
  EXPECT_FALSE(gets_daylight());
  put("fields", ground(500, -up));
  scene.materials[1].emission = vec3(200);
  EXPECT_FALSE(gets_daylight());
}

TEST_P(Daylight, GivesWayToADownlightOfAFewTexels) {
  std::vector<glm::u8vec4> texels(std::size_t{512} * 512, glm::u8vec4(0));
  texels[100 * 512 + 300] = glm::u8vec4(255);
  Material tile = black(1e6F);
  tile.emission_texture = add_texture(scene, 512, texels);
  put("tile", overhead(0.5F, 2.F * up), tile);
  EXPECT_FALSE(gets_daylight());
}

TEST_P(Daylight, ASunWithABlackSkyIsToldOfUnlessThatWasAskedFor) {
  add_sun(scene).name = "sun";
  EXPECT_FALSE(gets_daylight());
  EXPECT_THAT(notes, Contains(AllOf(HasSubstr("black sky"), HasSubstr("--sky"))));
  settings.sky = std::array<float, 3>{};
  scene.lights.clear();
  inspect();
  EXPECT_THAT(notes, IsEmpty());
  EXPECT_THAT(result.lights, IsEmpty());
}

TEST_P(Daylight, MovableLightsAloneLeaveABlackBakeAndAWarning) {
  add_lamp(scene, up, 10).mobility = Mobility::movable;
  inspect();
  EXPECT_EQ(result.sky.color, vec3(0));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("every light is movable")));
}

}  // namespace
}  // namespace lightkiln::test
