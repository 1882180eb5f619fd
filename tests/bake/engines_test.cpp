// What a bake folder holds for the engines that load it.
#include "output/image_files.hpp"
#include "output/write_file.hpp"
#include "scene/images/hdr_file.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class ForEngines : public FolderBake {
 protected:
  ForEngines() {
    gltf.add(ground());
    settings.volume = false;
    settings.samples = 4;
    settings.sky = std::array{1.F, 1.F, 1.F};
  }

  OrderedJson baked_manifest() {
    bake_folder();
    return StoredBake(out).manifest;
  }
};

TEST_F(ForEngines, TheRadianceImageCanBeLeftOutOfTheScene) {
  bake_folder();
  EXPECT_THAT(file_text(out / "scene.glb"), HasSubstr("image/vnd.radiance"));
  settings.embed_hdr = false;
  bake_folder();
  const std::string glb = file_text(out / "scene.glb");
  EXPECT_THAT(glb, HasSubstr("MOZ_lightmap"));
  for (const char* word : {"image/vnd.radiance", "MOZ_texture_rgbe", "#?RADIANCE"})
    EXPECT_THAT(glb, Not(HasSubstr(word)));
}

TEST_F(ForEngines, TheManifestNamesWhatIsNotDrawnAndWhereEachLightHangs) {
  const auto add_named = [&](const char* name) {
    const int node = gltf.add(box({0, 1, 0}, {1, 2, 1}));
    gltf.json["nodes"][node]["name"] = name;
    return node;
  };
  const int collider = add_named("UCX_crate");
  add_named("crate_LOD0");
  const int coarse = add_named("crate_LOD1");
  const int dome = gltf.add(box(vec3(-50), vec3(50), true));
  extras(dome)["role"] = "backdrop";
  const int spot =
      gltf.light("spot", 5, {0, 3, 0}, -up, {{"spot", {{"innerConeAngle", pi / 6}, {"outerConeAngle", pi / 3}}}});
  extras(gltf.light("point", 5))["position"] = {1, 3, 1};
  const OrderedJson manifest = baked_manifest();
  EXPECT_THAT(manifest["nodes"]["hidden"].get<std::vector<int>>(), ElementsAre(collider, coarse));
  EXPECT_THAT(manifest["nodes"]["backdrops"].get<std::vector<int>>(), ElementsAre(dome));
  EXPECT_EQ(manifest["lights"][0]["node"], spot);
  EXPECT_NEAR(manifest["lights"][0]["inner_angle"].get<float>(), 30, 1e-3);
  EXPECT_NEAR(manifest["lights"][0]["outer_angle"].get<float>(), 60, 1e-3);
  EXPECT_FALSE(manifest["lights"][1].contains("node"));
}

TEST_F(ForEngines, TheSkysImageIsWrittenAsItShines) {
  Image<vec3> sky(8, 4, vec3(0));
  // Just past +X, on the way to +Z. A quarter turn counter-clockwise from above takes that just past -Z.
  sky.at(4, 1) = {1, 2, 4};
  replace_file(temp.path() / "sky.hdr", encode_radiance(sky, 1));
  settings.sky = temp.path() / "sky.hdr";
  settings.sky_rotation = 90;
  settings.sky_intensity = 3;
  const OrderedJson file = baked_manifest()["sky"]["file"];
  const Image<vec3> written =
      StoredBake(out).read(file, [](const SharedBytes& bytes) { return decode_radiance(bytes); });
  EXPECT_TRUE(near(written.at(2, 1), vec3(3, 6, 12)));
  EXPECT_TRUE(near(written.at(4, 1), 0));
}

TEST_F(ForEngines, ANodeThatIsTooLargeForAnArraysPageIsNamed) {
  gltf.json["nodes"][gltf.add(box({0, 1, 0}, {4, 5, 4}))]["name"] = "tower";
  settings.page_array = true;
  settings.atlas_size = 128;
  EXPECT_THAT(bake_folder().warnings, ElementsAre());
  settings.atlas_size = 64;
  EXPECT_THAT(bake_folder().warnings, ElementsAre(HasSubstr("several: \"tower\"; raise --atlas-size")));
}

TEST_F(ForEngines, APlatformsFormatHasNoScaleOrElseSaysWhatUnityWillShow) {
  struct Notes : Observer {
    std::string text;
    void note(std::string_view message) override { text += message; }
  };
  const auto bake_under = [&](float sky) {
    Notes notes;
    settings.sky = std::array{sky, sky, sky};
    const float scale = bake(gltf.save(temp.path()), out, settings, notes).encodings.at(0).scale;
    return std::pair(scale, notes.text);
  };
  settings.encode.formats = {"rgbm"};
  EXPECT_THAT(bake_under(0.5F), testing::Pair(Not(1), HasSubstr("for Unity, add --exposure 1")));
  settings.encode = {.platform = "desktop"};
  EXPECT_THAT(bake_under(0.5F), testing::Pair(1, Not(HasSubstr("Unity"))));
  EXPECT_THAT(bake_under(500),
              testing::Pair(testing::Gt(500 / 34.5), HasSubstr("Unity ignores the scale of rgbm-bc3")));
}

TEST_F(ForEngines, GodotsPresetGivesWhatItsAddOnReadsAndYieldsToFlags) {
  settings.engine = Engine::godot;
  settings.volume = true;
  settings.reflection_size = 16;
  const OrderedJson manifest = baked_manifest();
  EXPECT_EQ(manifest["settings"]["page-array"], true);
  EXPECT_EQ(manifest["settings"]["filter"], "bicubic");
  EXPECT_TRUE(manifest["volume"]["exports"].contains("godot"));
  EXPECT_EQ(manifest["reflection_probes"].size(), 1);
  settings.reflections = false;
  EXPECT_FALSE(baked_manifest().contains("reflection_probes"));
}

}  // namespace
}  // namespace lightkiln::test
