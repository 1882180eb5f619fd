#include "inspect/fixture.hpp"

namespace lightkiln::test {
namespace {

class LitFaces : public Posed {
 protected:
  /// The square metres of a node that get a lightmap on their front, and on their back.
  [[nodiscard]] testing::AssertionResult has_lit(const std::string& name, double front, double back) const {
    dvec2 areas(0);
    for (const Instance& instance : result.instances) {
      if (instance.name == name)
        areas[instance.back ? 1 : 0] += measure(result.meshes[instance.mesh], instance.to_world).area;
    }
    if (distance(areas, dvec2(front, back)) < 1e-3 * (front + back)) return testing::AssertionSuccess();
    return testing::AssertionFailure() << name << " has " << areas.x << " in front and " << areas.y << " behind";
  }

  const Soup cube = box({-0.5F, 0, -0.5F}, {0.5F, 1, 0.5F});
  static constexpr double room_area = 72;
};
INSTANTIATE_TEST_SUITE_P(, LitFaces, all_poses);

TEST_P(LitFaces, ASheetInTheOpenGetsBothAsSingleSidedFaces) {
  put("leaf", ground(0.5F, up), sheet);
  put("single", ground(0.5F, 2.F * up));
  inspect();
  EXPECT_TRUE(has_lit("leaf", 1, 1));
  EXPECT_TRUE(has_lit("single", 1, 0));
  EXPECT_TRUE(found("leaf").single_sided);
  EXPECT_THAT(notes, ElementsAre(AllOf(HasSubstr("\"leaf\""), HasSubstr("--sides front"))));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_P(LitFaces, AClosedSolidGainsNothing) {
  put("floor", ground(30));
  put("crate", cube, sheet);
  put("tower", box({5, -1, 5}, {15, 20, 15}), sheet);
  put("board", box({2, 1, 0}, {2.002F, 3, 2}), sheet);
  put("lamp", box({-4, 0, -4}, {-3, 1, -3}), two_sided(black(5)));
  put("ghost", box({-9, 0, -9}, {-6, 3, -6}), sheet).cast_shadows = false;
  put("ball", sphere(1, {0, 3, 0}), sheet);
  for (int face = 0; face < 6; ++face) put("kit", faces_of(box({-8, 1, 4}, {-6, 3, 6}), {face}), sheet);
  inspect();
  EXPECT_EQ(result.instances.size(), scene.instances.size());
  EXPECT_THAT(result.instances, testing::Each(testing::Field(&Instance::back, false)));
  EXPECT_THAT(notes, IsEmpty());
}

TEST_P(LitFaces, ABoxWithNoBottomIsClosedByTheFloorThoughItHoversAHair) {
  put("floor", ground(4));
  put("crate", faces_of(box({-0.5F, 0.001F, -0.5F}, {0.5F, 1.001F, 0.5F}), {0, 1, 2, 3, 5}), sheet);
  put("poster", ground(0.5F, {2, 0.002F, 0}), sheet);
  put("rug", overhead(0.5F, {-2, 0.002F, 0}), sheet);
  inspect();
  EXPECT_TRUE(has_lit("crate", 5, 0));
  EXPECT_TRUE(has_lit("poster", 1, 0));
  EXPECT_TRUE(has_lit("rug", 0, 1));
}

TEST_P(LitFaces, InsideOutAndReversedFacesAreTurnedRound) {
  put("floor", ground(8, -up));
  put("inside out", flipped(box({2, 0, 2}, {4, 2, 4})), sheet);
  put("patchy", faces_of(cube, {0, 1, 2, 3}) + flipped(faces_of(cube, {4, 5})), sheet);
  inspect();
  EXPECT_TRUE(has_lit("inside out", 0, 24));
  EXPECT_TRUE(has_lit("patchy", 4, 2));
  EXPECT_FALSE(found("inside out").single_sided);
}

TEST_P(LitFaces, ARoomIsOpenByItsWindowItsLampItsCameraOrItsGlowingCeiling) {
  put("room", flipped(room(0.8F)), sheet);
  inspect();
  EXPECT_TRUE(has_lit("room", room_area - 0.64, room_area - 0.64));

  scene = {};
  put("room", flipped(room()), sheet);
  inspect();
  EXPECT_TRUE(has_lit("room", room_area, 0));
  add_lamp(scene, {0, 2, 0}, 10);
  inspect();
  EXPECT_TRUE(has_lit("room", room_area, room_area));

  scene = {};
  put("walls", flipped(faces_of(room(), {0, 2, 3, 4, 5})), sheet);
  put("ceiling", flipped(faces_of(room(), {1})), two_sided(black(3)));
  inspect();
  EXPECT_TRUE(has_lit("walls", room_area - 16, room_area - 16));

  if (GetParam() != 0) return;  // Cameras are not posed.
  scene = {};
  put("room", flipped(room()), sheet);
  scene.cameras.push_back({.to_world = glm::translate(dmat4(1.0), dvec3(up))});
  inspect();
  EXPECT_TRUE(has_lit("room", room_area, room_area));
}

TEST_P(LitFaces, ASealedRoomKeepsItsDarkInside) {
  put("room", room(), sheet);
  put("curtain", quad(up, {0.5F, 0, 0}, {0, 0.5F, 0}), sheet);
  inspect();
  EXPECT_TRUE(has_lit("room", room_area, room_area));
  EXPECT_TRUE(has_lit("curtain", 1, 1));
}

TEST_P(LitFaces, AFurnishedBoxIsARoomAndOneWithThingsSunkIntoItIsNot) {
  put("ground", ground(30, -0.01F * up));
  put("box", flipped(room()), sheet);
  put("door", box({1.9F, 0, -0.5F}, {2.1F, 2, 0.5F}));
  inspect();
  EXPECT_TRUE(has_lit("box", room_area, 0));
  put("table", box({-1, 0, -1}, {0, 0.7F, 0}));
  inspect();
  EXPECT_TRUE(has_lit("box", room_area - 16, room_area));
}

TEST_P(LitFaces, TheLastOfManyRoomsIsReachedThroughTheirDoors) {
  // A corridor that is open at one end, with walls from alternate sides.
  put("shell", faces_of(box({0, 0, 0}, {24, 2.5F, 4}, true), {0, 1, 2, 4, 5}));
  for (int k = 0; k < 8; ++k)
    put("wall", box({3 * k, 0, k % 2 == 0 ? 0 : 1}, {3 * static_cast<float>(k) + 0.1F, 2.5F, k % 2 == 0 ? 3 : 4}));
  put("ground", ground(200, -up));
  put("curtain", quad({23, 1, 2}, {0.25F, 0, 0}, {0, 0.25F, 0}), sheet);
  inspect();
  EXPECT_TRUE(has_lit("curtain", 0.25, 0.25));
}

TEST_P(LitFaces, FacesThatTheFileHasTwiceAreNotDoubledAgain) {
  put("wall", ground(1) + flipped(ground(1)), sheet);
  inspect();
  EXPECT_TRUE(has_lit("wall", 8, 0));
  EXPECT_TRUE(found("wall").single_sided);
}

TEST_P(LitFaces, EachInstanceAndEachLevelOfDetailHasItsOwn) {
  put("floor", ground(4));
  put("lying", ground(0.5F, 0.002F * up), sheet);
  const Instance lying = scene.instances.back();
  const auto copy = [&](const char* name, dvec3 place) -> Instance& {
    Instance& instance = scene.instances.emplace_back(lying);
    instance.name = name;
    instance.to_world = glm::translate(dmat4(1.0), place);
    return instance;
  };
  copy("near", {2, 1, 0}).last_lod = false;
  copy("far", {2, 1.001, 0}).lod = 1;
  inspect();
  EXPECT_TRUE(has_lit("lying", 1, 0));
  EXPECT_TRUE(has_lit("near", 1, 1));
  EXPECT_TRUE(has_lit("far", 1, 1));
  EXPECT_EQ(result.meshes.size(), scene.meshes.size());
}

TEST_P(LitFaces, ASettingOverridesTheGuess) {
  put("leaf", ground(0.5F, 2.F * up), sheet).sides = Sides::front;
  put("crate", cube, sheet).sides = Sides::both;
  inspect();
  EXPECT_TRUE(has_lit("leaf", 1, 0));
  EXPECT_TRUE(has_lit("crate", 6, 6));
  EXPECT_THAT(notes, IsEmpty());
}

TEST_P(LitFaces, AMeshWithManyCopiesClosesOffWhatIsInsideThem) {
  put("ball", sphere(0.5F), sheet);
  for (int k = 1; k < 400; ++k) {
    scene.instances.push_back(scene.instances[0]);
    scene.instances.back().to_world = glm::translate(dmat4(1.0), dvec3(k % 20, 0, k / 20) * 3.0);
  }
  put("inside", ground(0.2F, {3, 0, 3}), sheet);
  put("outside", ground(0.2F, {4.5F, 0, 4.5F}), sheet);
  inspect();
  EXPECT_TRUE(has_lit("inside", 0.16, 0));
  EXPECT_TRUE(has_lit("outside", 0.16, 0.16));
  EXPECT_EQ(result.instances.size(), scene.instances.size() + 1);
}

}  // namespace
}  // namespace lightkiln::test
