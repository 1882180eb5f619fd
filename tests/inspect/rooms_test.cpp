#include "inspect/fixture.hpp"

namespace lightkiln::test {
namespace {

class Rooms : public Posed {
 protected:
  Rooms() {
    scene.sky.color = vec3(1);
    put("walls", room(1.2F));
    put("table", box({-1, 0, -1}, {0, 0.7F, 0}));
  }
};
INSTANTIATE_TEST_SUITE_P(, Rooms, all_poses);

TEST_P(Rooms, OneOfTheWrongSizeIsToldItsUnits) {
  for (const auto& [scale, flag] :
       {std::pair(1000.0, "--units 0.001 "), std::pair(100.0, "--units 0.01 "), std::pair(0.01, "--units 100 ")}) {
    inspect(scale);
    EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("\"walls\""), HasSubstr(flag))));
  }
  settings.texels_per_meter = 100;
  inspect(0.05);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(notes, ElementsAre(HasSubstr("--units")));
}

TEST_P(Rooms, AHallALandscapeAndASmallThingAreLeftAlone) {
  for (const double scale : {0.5, 1.0, 10.0}) {
    inspect(scale);
    EXPECT_THAT(warnings, IsEmpty()) << scale;
  }
  scene = {};
  put("ground", ground(5000));
  put("mountain", box({0, 0, 0}, {900, 900, 900}), sheet);
  inspect();
  EXPECT_THAT(warnings, IsEmpty());
  scene = {};
  put("bowl", flipped(sphere(0.1F, vec3(0), 10)) + sphere(0.11F, vec3(0), 10));
  put("can", flipped(sphere(0.1F, {0.5F, 0, 0}, 6)) + ground(0.1F, {0.5F, 0, 0}));
  put("die", box(vec3(0.2F), vec3(0.4F)), sheet);
  inspect();
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_P(Rooms, OpaqueGlassThatLeavesOneBlackIsNamed) {
  Material glass = grey;
  glass.name = "Window Glass";
  put("pane", pane(1.2F), glass);
  put("tumbler", box({-0.5F, 0.7F, -0.5F}, {-0.4F, 0.8F, -0.4F}), glass);
  inspect();
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("\"pane\""), HasSubstr("\"Window Glass\""),
                                          HasSubstr("transmission"), Not(HasSubstr("tumbler")))));
  scene.materials[2].name = scene.instances[2].name = "GlassPanel";
  inspect();
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("\"GlassPanel\"")));
  scene.materials[2].name = scene.instances[2].name = "Panel.003";
  inspect();
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("\"walls\""), HasSubstr("opaque glass"))));
}

TEST_P(Rooms, SoIsThatOfOneWoundOutwardButNotALoneSolidThatIsInsideOut) {
  scene.instances.erase(scene.instances.begin());
  put("walls", flipped(room(1.2F)), sheet);
  put("Window", pane(1.2F), sheet);
  inspect();
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("\"Window\"")));
  scene.instances.clear();
  put("crate", room(), sheet);
  inspect();
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_P(Rooms, NotOnceLightGetsIn) {
  Material glass = grey;
  glass.name = "glass";
  put("pane", pane(1.2F), glass).cast_shadows = false;
  inspect();
  EXPECT_THAT(warnings, IsEmpty());
  scene.instances.back().cast_shadows = true;
  scene.materials.back().transmission = 1;
  inspect();
  EXPECT_THAT(warnings, IsEmpty());
  scene.materials.back().transmission = 0;
  add_lamp(scene, {0, 2, 0}, 10);
  inspect();
  EXPECT_THAT(warnings, IsEmpty());
}

}  // namespace
}  // namespace lightkiln::test
