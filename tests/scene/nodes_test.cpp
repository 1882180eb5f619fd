#include "scene/fixture.hpp"

namespace lightkiln::test {
namespace {

class Nodes : public SceneTest {
 protected:
  Json& extras(int node) { return gltf.json["nodes"][node]["extras"]["lightkiln"]; }

  void animate(int node, const char* path) {
    const Json channel{{"sampler", 0}, {"target", {{"node", node}, {"path", path}}}};
    gltf.push("animations", {{"channels", Json::array({channel})}});
  }

  std::vector<Mobility> mobilities() {
    std::vector<Mobility> result;
    for (const Instance& instance : load().instances) result.push_back(instance.mobility);
    return result;
  }
};

TEST_F(Nodes, ChildrenInheritSettingsUnlessTheyHaveTheirOwn) {
  gltf.add(floor_quad());
  extras(gltf.add(floor_quad())) = {{"mobility", "static"}, {"density_scale", 0.5}};
  extras(gltf.wrap({{"name", "Group"}})) = {{"mobility", "movable"}, {"density_scale", 2}};
  EXPECT_THAT(mobilities(), ElementsAre(Mobility::movable, Mobility::fixed));
  EXPECT_EQ(load().instances.at(0).density_scale, 2);
  EXPECT_EQ(load().instances.at(1).density_scale, 0.5);

  settings.nodes["Group"].mobility = Mobility::fixed;
  EXPECT_THAT(mobilities(), ElementsAre(Mobility::fixed, Mobility::fixed));
  EXPECT_EQ(load().instances.at(0).density_scale, 2);
}

TEST_F(Nodes, AnimatedNodesAreMovableUnlessNothingWouldBeLeft) {
  const int carried = gltf.add(floor_quad());
  gltf.light("point", 1);
  animate(gltf.wrap({{"name", "Lift"}}), "translation");
  EXPECT_THAT(mobilities(), ElementsAre(Mobility::fixed));
  EXPECT_THAT(messages.notes, ElementsAre(HasSubstr("baked as static")));

  gltf.add(floor_quad());
  EXPECT_THAT(mobilities(), ElementsAre(Mobility::movable, Mobility::fixed));
  EXPECT_EQ(load().lights.at(0).mobility, Mobility::movable);

  extras(carried)["mobility"] = "static";
  EXPECT_THAT(mobilities(), ElementsAre(Mobility::fixed, Mobility::fixed));
}

TEST_F(Nodes, MorphingDoesNotMoveChildren) {
  gltf.add(floor_quad());
  animate(gltf.wrap({{"mesh", 0}}), "weights");
  EXPECT_THAT(mobilities(), ElementsAre(Mobility::movable, Mobility::fixed));
}

TEST_F(Nodes, OnlyLightsCanBeStationary) {
  extras(gltf.add(floor_quad()))["mobility"] = "stationary";
  extras(gltf.light("point", 1))["mobility"] = "stationary";
  const Scene scene = load();
  EXPECT_EQ(scene.instances.at(0).mobility, Mobility::fixed);
  EXPECT_EQ(scene.lights.at(0).mobility, Mobility::stationary);
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("only lights can be stationary")));
}

TEST_F(Nodes, WarnsOfKeysWithoutEffect) {
  extras(gltf.add(floor_quad()))["densityScale"] = 2;
  gltf.json["meshes"][0]["extras"]["lightkiln"]["mobility"] = "movable";
  load();
  EXPECT_THAT(messages.warnings,
              ElementsAre(HasSubstr("goes on a node"), HasSubstr(R"(the nearest known key is "density_scale")")));
}

TEST_F(Nodes, RefusesBadValues) {
  const int node = gltf.add(floor_quad());
  extras(node) = {{"mobility", "dynamic"}};
  EXPECT_THAT(refusal(), HasSubstr("use one of static, stationary, movable"));
  extras(node) = {{"density_scale", 0}};
  EXPECT_THAT(refusal(), HasSubstr("a number from 1e-9 to"));
  extras(node) = {{"mobility", "movable"}};
  EXPECT_THAT(refusal(), HasSubstr("nothing to bake"));
}

TEST_F(Nodes, ANameThatMatchesNothingIsAUsageError) {
  gltf.node({{"name", "Ceiling"}});
  gltf.node({{"name", "Floor"}, {"mesh", gltf.mesh(floor_quad())}});
  settings.nodes["flor"].density_scale = 2;
  EXPECT_THAT(refusal(gltf.save(folder.path()), Failure::usage), HasSubstr(R"(the nearest is "Floor")"));
}

TEST_F(Nodes, ShowsOnlyVisibleNodesOfTheDefaultScene) {
  const int mesh = gltf.mesh(floor_quad());
  gltf.node({{"mesh", mesh}, {"name", "Shown"}});
  gltf.node({{"mesh", mesh}, {"extensions", {{"KHR_node_visibility", {{"visible", false}}}}}});
  gltf.push("scenes", {{"nodes", Json::array({gltf.push("nodes", {{"mesh", mesh}})})}});
  EXPECT_THAT(load().instances, ElementsAre(testing::Field(&Instance::name, "Shown")));
  gltf.json.erase("scenes");
  gltf.json.erase("scene");
  EXPECT_THAT(load().instances, SizeIs(2));
}

TEST_F(Nodes, ALongChainDoesNotOverflowTheStack) {
  gltf.add(floor_quad());
  for (int i = 0; i < 20'000; ++i) gltf.wrap({{"translation", {0, 1, 0}}});
  EXPECT_EQ(world_position(load(), 0, 0).y, 20'000);
}

using Helpers = SceneTest;

MATCHER(HasName, "") { return std::get<0>(arg).name == std::get<1>(arg); }

TEST_F(Helpers, GoByTheNamesOfGodotAndUnreal) {
  const std::vector<std::string> kept{"Wall-col", "Wall-convcol", "Wall-occ", "Protocolonly", "Usp_pistol", "navmesh"};
  const std::vector<std::string> left_out{"Wall-colonly", "Wall_ColOnly.001", "Wall$convcolonly x", "Floor-navmesh",
                                          "Wall-occonly", "Guide-noimp",      "UCX_Wall_01",        "UBX_Wall",
                                          "USP_Ball",     "UCP_Post"};
  for (const auto& names : {kept, left_out}) {
    for (const std::string& name : names) gltf.node({{"name", name}, {"mesh", gltf.mesh(floor_quad())}});
  }
  const Scene scene = load();
  EXPECT_THAT(scene.instances, testing::Pointwise(HasName(), kept));
  EXPECT_THAT(scene.helpers, testing::Pointwise(HasName(), left_out));
}

TEST_F(Helpers, AHullKeepsItsChildrenAndWhatHubsHidesDoesNot) {
  const int mesh = gltf.mesh(floor_quad());
  const auto child = [&](const char* name) { return Json{gltf.push("nodes", {{"name", name}, {"mesh", mesh}})}; };
  gltf.node({{"name", "Hull-colonly"}, {"mesh", mesh}, {"children", child("Statue")}});
  Json hidden{{"name", "Trigger"}, {"children", child("Box")}};
  hidden["extensions"][gltf.uses("MOZ_hubs_components")]["visible"]["visible"] = false;
  gltf.node(hidden);
  EXPECT_THAT(load().instances, ElementsAre(testing::Field(&Instance::name, "Statue")));
}

TEST_F(Helpers, ARoleOverridesTheGuessAndNodesWithoutNamesTakeOneToo) {
  gltf.add(floor_quad());
  gltf.node({{"name", "UCX_Sign"}, {"mesh", 0}});
  settings.nodes["UCX_Sign"].role = Role::object;
  settings.nodes["node 0"].role = Role::helper;
  const Scene scene = load();
  EXPECT_THAT(scene.instances, ElementsAre(testing::Field(&Instance::name, "UCX_Sign")));
  EXPECT_THAT(scene.helpers, IsEmpty());
}

TEST_F(Helpers, AFileOfNothingElseIsBakedAsItIs) {
  gltf.node({{"name", "Level-colonly"}, {"mesh", gltf.mesh(floor_quad())}});
  EXPECT_THAT(load().instances, SizeIs(1));
}

}  // namespace
}  // namespace lightkiln::test
