#include "scene/fixture.hpp"

namespace lightkiln::test {
namespace {

using testing::Field;

class Overrides : public SceneTest {
 protected:
  Overrides() { gltf.add(floor_quad(), gltf.material({1, 1, 1}, 2, {{"name", "Neon"}})); }
  int named_light(const char* name, const Json& extras = Json::object()) {
    const int node = gltf.light("point", 100, {0, 1, 0});
    gltf.json["nodes"][node].update({{"name", name}, {"extras", {{"lightkiln", extras}}}});
    return node;
  }
};

TEST_F(Overrides, TheConfigAddsChangesAndRemovesLightsOverTheirExtras) {
  named_light("Desk", {{"radius", 0.2}, {"group", "lamps"}, {"color", {1, 0, 0}}});
  named_light("Old");
  settings.light_scale = 0.5F;
  settings.sun = Sun{};
  settings.sun_angle = 60;
  settings.lights = {
      {"Desk", {.group = "desk"}},
      {"Old", {.remove = true}},
      {"sun", {.mobility = Mobility::stationary}},
      {"Panel", {.type = LightType::rectangle, .position = {{1, 2, 3}}, .intensity = 7, .size = {{2, 1}}}}};
  const std::vector<Light> lights = load().lights;
  ASSERT_THAT(lights,
              ElementsAre(Field(&Light::group, "desk"), Field(&Light::channel, 0), Field(&Light::size, vec2(2, 1))));
  EXPECT_EQ(lights[0].intensity, vec3(50, 0, 0));
  EXPECT_EQ(lights[0].radius, 0.2F);
  EXPECT_FLOAT_EQ(lights[1].radius, 0.5F);
  EXPECT_EQ(lights[2].intensity, vec3(7));
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Overrides, ANameThatMatchesNothingGetsTheNearest) {
  named_light("Desk");
  settings.lights["desc"].intensity = 1;
  EXPECT_THAT(refusal(gltf.save(folder.path()), Failure::usage), HasSubstr(R"(the nearest is "Desk")"));
  settings = {.materials = {{"neon", {}}}};
  EXPECT_THAT(refusal(gltf.save(folder.path()), Failure::usage), HasSubstr(R"(the nearest is "Neon")"));
}

TEST_F(Overrides, MaterialsTakeAScaleAnAlbedoAndAnEmission) {
  settings.emission_scale = 3;
  gltf.json["materials"][0]["extras"]["lightkiln"]["albedo"] = {0.1, 0.2, 0.3};
  EXPECT_EQ(load().materials[0].emission, vec3(6));
  EXPECT_EQ(load().materials[0].bounce_albedo, vec3(0.1F, 0.2F, 0.3F));
  settings.materials["Neon"].emission = {0, 5, 0};
  EXPECT_EQ(load().materials[0].emission, vec3(0, 5, 0));
}

TEST_F(Overrides, ABlenderExportWithLampsAndEmissionGetsAHint) {
  named_light("Desk");
  gltf.json["asset"]["generator"] = "Khronos glTF Blender I/O v4.0";
  load();
  EXPECT_THAT(messages.notes, ElementsAre(HasSubstr("--emission-scale 683")));
}

TEST_F(Overrides, AFifthOverlappingStationaryLightIsReportedAndBaked) {
  for (const char* name : {"A", "B", "C", "D"}) named_light(name, {{"mobility", "stationary"}, {"range", 3}});
  named_light("Far", {{"mobility", "stationary"}, {"range", 3}, {"position", {7, 1, 0}}});
  named_light("Small", {{"mobility", "stationary"}, {"range", 1}});
  const std::vector<Light> lights = load().lights;
  EXPECT_EQ(lights[4].channel, 0);
  EXPECT_EQ(lights[5].mobility, Mobility::fixed);
  EXPECT_THAT(messages.warnings,
              ElementsAre(HasSubstr(R"("Small" is baked as static, since it overlaps "A", "B", "C", "D")")));
}

TEST_F(Overrides, AScenesOwnFilesComeFromItsTreeUnlessMoreIsAllowed) {
  folder.write("lamps/a.ies", "TILT=NONE\n1 -1 1 1 1 1 2 0 0 0 1 1 0 0 0 321");
  folder.write("lamps/bad.ies", "TILT=NONE\n1 -1 x");
  std::filesystem::create_directory(folder.path() / "level");
  const int node = named_light("Desk", {{"ies", "..\\lamps\\A.ies"}});
  EXPECT_THAT(refusal(gltf.save(folder.path() / "level")), HasSubstr("--allow-read"));
  settings.allow_read = folder.path() / "lamps";
  EXPECT_EQ(load(gltf.save(folder.path() / "level")).lights[0].intensity, vec3(321));
  gltf.json["nodes"][node]["extras"]["lightkiln"]["ies"] = "lamps/bad.ies";
  EXPECT_THAT(refusal(), HasSubstr("bad.ies: line 2"));
}

TEST_F(Overrides, LevelsOfDetailComeFromNamesAndFromTheExtension) {
  for (const char* name : {"Rock_LOD0", "Rock_LOD2", "Lone_LOD1"}) gltf.node({{"mesh", 0}, {"name", name}});
  const int coarse = gltf.push("nodes", {{"children", {gltf.push("nodes", {{"mesh", 0}})}}});
  gltf.node({{"mesh", 0}, {"extensions", {{gltf.uses("MSFT_lod"), {{"ids", {coarse}}}}}}});
  gltf.wrap({{"translation", {0, 5, 0}}});
  const Scene scene = load();
  std::string levels;
  for (const Instance& instance : scene.instances)
    levels += std::to_string(instance.lod) + (instance.last_lod ? ". " : " ");
  EXPECT_EQ(levels, "0. 0 1. 0. 0 1. ");
  EXPECT_EQ(world_position(scene, 5, 0).y, 5);
}

TEST_F(Overrides, UnitsAndTheUpAxisCanBeSet) {
  gltf.add({{100, 200, 300}, {0, 0, 0}, {100, 0, 0}});
  settings.units = 0.01F;
  settings.up_axis = Axis::z;
  EXPECT_THAT(world_position(load(), 1, 0), IsNear(dvec3(1, 3, -2)));
  settings.up_axis = Axis::x;
  EXPECT_THAT(world_position(load(), 1, 0), IsNear(dvec3(-2, 1, 3)));
}

}  // namespace
}  // namespace lightkiln::test
