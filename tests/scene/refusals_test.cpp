#include "scene/files/uri.hpp"
#include "scene/fixture.hpp"
#include "scene/gltf/container.hpp"

namespace lightkiln::test {
namespace {

using Refusals = SceneTest;

auto names_file_cause_and_remedy(const std::string& file, const std::string& cause) {
  return AllOf(HasSubstr(file + ": "), HasSubstr(cause), HasSubstr("; "));
}

TEST_F(Refusals, FilesThatAreNotScenes) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "is empty"},
      {R"({"asset": {"vers)", "cut short"},
      {"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "git lfs pull"},
      {std::string("glTF\2\0\0\0\0\0\0\x40\0\0\0\x20JSON{}", 22), "cut short"},
      {R"({"extras":)" + std::string(100'000, '[') + std::string(100'000, ']') + "}", "nesting"},
      {R"({"asset": {"version": "2.0"}})", "no triangles"},
      {R"({"asset": {"version": "1.0"}})", "glTF 1.0"},
      {"\xFF\xFE{", "UTF-16"},
      {"[1]", "not glTF"},
  };
  for (const auto& [contents, cause] : cases) {
    EXPECT_THAT(refusal(folder.write("broken.gltf", contents)), names_file_cause_and_remedy("broken.gltf", cause));
  }
  EXPECT_THAT(refusal(folder.path() / "gone.glb"), names_file_cause_and_remedy("gone.glb", "cannot be opened"));
  EXPECT_THAT(refusal(folder.path()), HasSubstr("is a folder"));
  EXPECT_THAT(refusal(folder.write("a.blend", "BLENDER")), names_file_cause_and_remedy("a.blend", "does not end in"));
  EXPECT_THAT(refusal(folder.write("a.fbx", "not FBX")), names_file_cause_and_remedy("a.fbx", "cannot read"));
}

TEST_F(Refusals, BrokenDocuments) {
  gltf.add(floor_quad(), -1, {{"indices", gltf.indices({0, 1, 2, 3, 4, 5})}});
  const Json sound = gltf.json;
  const std::vector<std::array<const char*, 3>> cases{
      {"/buffers/0/uri", R"("gone.bin")", "gone.bin"},
      {"/buffers/0/uri", R"("data:;base64,!")", "base64"},
      {"/bufferViews/1/byteLength", "1000", "cut short"},
      {"/accessors/1/count", "2000000000", "runs past the end"},
      {"/accessors/1/count", "5", "uses vertex 5"},
      {"/accessors/1/count", "-1", "whole number"},
      {"/accessors/1/type", R"("VEC2")", "wrong type"},
      {"/accessors/2", R"({"componentType": 5126, "type": "VEC4", "count": 4000000000})", "past the limit"},
      {"/nodes/0/children", "[0]", "cycle"},
      {"/nodes/0/mesh", "1", R"(entry 1 of "meshes")"},
      {"/nodes/0/scale", "[1, 1]", "3 finite numbers"},
      {"/nodes/0/scale", "[1e12, 1, 1]", "past the limit"},
      {"/nodes/0/extensions/KHR_lights_punctual/light", "0", "does not exist"},
      {"/scenes/0/nodes", "[0, 0]", "twice"},
      {"/extensionsRequired", R"(["EXT_x"])", "EXT_x"},
      {"/extensionsRequired", "[1]", "not valid glTF"},
  };
  for (const auto& [place, value, cause] : cases) {
    gltf.json = sound;
    gltf.json[Json::json_pointer(place)] = Json::parse(value);
    EXPECT_THAT(refusal(), names_file_cause_and_remedy("input.gltf", cause)) << place;
  }
}

TEST_F(Refusals, OnlyNanPositions) {
  gltf.add(Triangles(3, vec3(NAN)));
  EXPECT_THAT(refusal(), names_file_cause_and_remedy("input.gltf", "NaN"));
}

TEST_F(Refusals, TooManyTrianglesCountingInstances) {
  const int mesh = gltf.mesh(Triangles(300'000));
  for (int i = 0; i < 1001; ++i) gltf.node({{"mesh", mesh}});
  EXPECT_THAT(refusal(), names_file_cause_and_remedy("input.gltf", "triangles is past the limit"));
}

TEST_F(Refusals, EveryTruncationOfAGlb) {
  gltf.add(floor_quad());
  const std::vector<std::byte> glb = write_glb(*load_scene(gltf.save(folder.path()), settings, messages).document);
  const std::string_view whole(reinterpret_cast<const char*>(glb.data()), glb.size());
  EXPECT_THAT(load(folder.write("cut.glb", whole)).instances, SizeIs(1));
  for (std::size_t size = 0; size < whole.size(); ++size) {
    EXPECT_THAT(refusal(folder.write("cut.glb", whole.substr(0, size))), HasSubstr("cut.glb: ")) << size;
  }
}

TEST_F(Refusals, AnyOneWrongValueLoadsOrIsRefusedAsInput) {
  Json fields = gltf.attribute("TEXCOORD_0", quad_uvs());
  fields["indices"] = gltf.indices({0, 1, 2, 3, 4, 5});
  fields["targets"][0]["POSITION"] = gltf.accessor(floor_quad());
  gltf.add(floor_quad(), textured(gltf.texture(1, {{1, 2, 3, 4}})), fields);
  gltf.json["meshes"][0]["weights"][0] = 1;
  gltf.light("spot", 1);
  gltf.wrap({{"name", "Root"}});
  const Json sound = gltf.json;
  const Json leaves = sound.flatten();
  for (const auto& leaf : leaves.items()) {
    for (Json::json_pointer place(leaf.key()); !place.empty(); place = place.parent_pointer()) {
      for (const Json& value : Json::parse(R"([null, -1, 0, 1, 2, 0.5, 4e9, 1e300, "x", [], {}, [[]]])")) {
        gltf.json = sound;
        gltf.json[place] = value;
        refusal();  // Checks the kind of any failure.
      }
      if (place.back() != "0") break;  // Enough parents are reached through first elements.
    }
  }
}

TEST(Uri, DecodesDataAndPercentSigns) {
  EXPECT_EQ(decode_data_uri("data:text/plain;base64,a2lsbg==").text(), "kiln");
  EXPECT_EQ(decode_data_uri("data:,a%20b").text(), "a b");
  EXPECT_EQ(percent_decoded("%E2%9D%A4 50% %zz %41"), "\xE2\x9D\xA4 50% %zz A");
}

}  // namespace
}  // namespace lightkiln::test
