#include "cli/command_line.hpp"
#include "scene/images/hdr_file.hpp"

namespace lightkiln::test {
namespace {

TEST_F(CommandLine, BakesAFolderThatInfoReadsAndFlagsOverrideTheConfig) {
  folder.write("bake.json", R"({"sky": [1e5, 1, 1e-6], "samples": 3, "texels-per-meter": 4, "denoise": false})");
  ASSERT_EQ(
      run("bake input.gltf -o out --config bake.json --samples=9 --samples 8 --no-denoise --denoise --debug-images"),
      0);
  EXPECT_THAT(text("stdout"), AllOf(HasSubstr("1 page of 20 x 20"), HasSubstr("8 samples, 32 bounces, denoised")));

  const Json manifest = Json::parse(text("out/manifest.json"));
  EXPECT_EQ(manifest["format_version"], 1);
  EXPECT_EQ(manifest["settings"]["samples"], 8);
  EXPECT_EQ(manifest["surfaces"][0]["scale"], Json({1, 1}));
  EXPECT_TRUE(manifest["seconds"].contains("trace"));
  EXPECT_EQ(manifest["lightmaps"][0]["debug"].size(), 7);
  const Image<vec3> page = read_exr_colors(folder.path() / "out" / manifest["lightmaps"][0]["files"]["exr"]);
  for (const vec3& pixel : page.pixels) ASSERT_LT(distance(pixel / vec3(1e5, 1, 1e-6), vec3(1)), 1e-3);

  EXPECT_EQ(run("info out"), 0);
  EXPECT_THAT(text("stdout"),
              AllOf(HasSubstr("20 x 20"), HasSubstr("lightmap_0.exr"), HasSubstr("level 2: 1 brick with")));
  EXPECT_EQ(run("info out/scene.glb"), 0);
  EXPECT_THAT(text("stdout"), HasSubstr("2 triangles, 16 m2"));
}

TEST_F(CommandLine, TheSummaryGivesTheThreadsThatRanAndPlainNumbers) {
  ASSERT_EQ(run("bake input.gltf -o out --backend cpu --threads 1 --units 0.001 --texels-per-meter 1953 --samples 2"),
            0);
  EXPECT_THAT(text("stdout"), AllOf(HasSubstr("CPU, 1 thread ("), HasSubstr("at 1953 a metre"),
                                    Not(testing::ContainsRegex("[0-9]e[-+]?[0-9]"))));
}

TEST_F(CommandLine, TheHouseGivesTheSameBytesAtAnyThreadCount) {
  const std::string bake = "bake '" LIGHTKILN_SOURCE_DIR
                           "/scenes/house.glb' --backend cpu --samples 12 --texels-per-meter 6 --format "
                           "bc6h,rgbm-astc-4x4,dldr-pvrtc --combine ";
  ASSERT_EQ(run(bake + "-o one --threads 1"), 0);
  ASSERT_EQ(run(bake + "-o all"), 0);
  EXPECT_GT(contents("one").size(), 12);
  EXPECT_EQ(contents("one"), contents("all"));
}

TEST_F(CommandLine, NoMorphTargetMovesTheAtlasOfTheCombinedScene) {
  GltfBuilder scene;
  Json fields = scene.attribute("TEXCOORD_0", quad_uvs());
  fields["targets"][0]["TEXCOORD_0"] = scene.accessor(quad_uvs());
  scene.add(ground(), -1, fields);
  scene.save(folder.path());
  ASSERT_EQ(run("bake input.gltf -o out --texels-per-meter 2 --no-volume --combine"), 0);
  Json combined;
  std::istringstream(text("out/combined.glb").substr(20)) >> combined;
  const Json target = combined["meshes"][0]["primitives"][0]["targets"][0];
  EXPECT_EQ(target.size(), 1);
  EXPECT_EQ(combined["accessors"][target.at("POSITION").get<int>()]["max"], Json({0, 0, 0}));
}

TEST_F(CommandLine, TheReportShowsEachOfTwoCamerasWithOneName) {
  GltfBuilder scene;
  scene.add(box({-1, 0, -1}, {1, 1, 1}));
  const int lens = scene.push("cameras", {{"type", "perspective"}, {"perspective", {{"yfov", 1}, {"znear", 0.1}}}});
  for (const double z : {3, 9}) scene.node({{"name", "Camera"}, {"camera", lens}, {"translation", {0, 0.5, z}}});
  scene.save(folder.path());
  ASSERT_EQ(run("bake input.gltf -o out --texels-per-meter 2 --no-volume --report"), 0);
  const std::string page = text("out/report.html");
  const std::size_t first = page.find("base64,");
  EXPECT_EQ(page.find(page.substr(first, page.find('"', first) - first), first + 1), std::string::npos);
}

TEST_F(CommandLine, EachFailureHasItsStatusAndLeavesNoFolder) {
  const auto expect = [&](int status, const std::string& arguments, const std::string& message,
                          const std::string& environment = "") {
    EXPECT_EQ(run(arguments, environment), status) << arguments;
    EXPECT_THAT(text("stderr"), HasSubstr(message));
    EXPECT_EQ(text("stdout"), "");
    EXPECT_FALSE(std::filesystem::exists(folder.path() / "out"));
  };
  expect(2, "", "name a command");
  expect(2, "bake input.gltf", "--output");
  expect(2, "bake input.gltf -o out --smaples 3", "--smaples");
  expect(2, "bake input.gltf -o out --samples 0", "from 1 to");
  expect(2, "bake input.gltf -o out --config gone.json", "gone.json");
  expect(2, "bake input.gltf -o out --format astc-hdr-6x6 --container dds", "--container ktx2");
  expect(2, "bake input.gltf -o out --format dldr-pvrtc --atlas-size 1000", "--atlas-size 512 or 1024");
  expect(2, "bake input.gltf -o out --volume-cell 1e-4", "--volume-cell 0.0");
  expect(2, "bake input.gltf -o out --volume-bounds 1,0,0,0,1,1", "low corner first");
  expect(2, "bake input.gltf -o out --shard 2/2", "I from 0 to N - 1");
  expect(2, "bake input.gltf -o out --no-volume --no-lightmaps", "nothing to bake");
  expect(6, "bake input.gltf -o out --sky 99,99,99 --format rgbm --exposure 1 --strict --no-cache --texels-per-meter 2",
         "clips 100.0 %");
  expect(3, "bake gone.glb -o out", "gone.glb");
  expect(3, "bake input.gltf -o out --sky gone.hdr", "gone.hdr");
  expect(3, "bake input.gltf -o out --texels-per-meter 1e6", "input.gltf");
  expect(3, "info .", "manifest.json");
  expect(4, "bake input.gltf -o out --backend vulkan", "no usable Vulkan device", "VK_ICD_FILENAMES=/nonexistent");
  expect(5, "bake input.gltf -o input.bin/out", "cannot write here");
}

TEST_F(CommandLine, SampleReadsLinesAsPeopleTypeThem) {
  ASSERT_EQ(run("bake input.gltf -o out --sun 0,-1,0,3.14159 --no-lightmaps --volume-smoothing 0"), 0);
  const std::u16string wide = u"\uFEFF0 0.5 0 0 2 0\r\n# note\r\n\r\n+0,.5,0;\t0,-1e0,0";
  folder.write("wide", {reinterpret_cast<const char*>(wide.data()), 2 * wide.size()});
  ASSERT_EQ(run("sample out <wide"), 0);
  EXPECT_THAT(text("stdout"), testing::MatchesRegex("((1|1\\.000[0-9]*|0\\.999[0-9]*) ?){3}\n0 0 0\n"));
  folder.write("bad", "0 0 0 0 1 0\n0,5 0,5 0 0 1 0\n");
  EXPECT_EQ(run("sample out <bad"), 3);
  EXPECT_THAT(text("stderr"), HasSubstr("line 2: it has 8 numbers"));
}

TEST_F(CommandLine, CompareGatesAJob) {
  for (const std::string sky : {"1", "2"}) {
    ASSERT_EQ(run("bake input.gltf -o out --texels-per-meter 2 --samples 4 --no-volume --sky " + sky + ",1,1"), 0);
    ASSERT_EQ(run("render out --view light --width 32 --height 20 -o " + sky + ".exr"), 0);
  }
  EXPECT_EQ(run("compare 2.exr 1.exr --max-error 0.32 --json --heat-map heat.png"), 0);
  EXPECT_NEAR(Json::parse(text("stdout"))["relative_error"], 1 / 3.15, 1e-4);
  EXPECT_THAT(text("heat.png"), testing::StartsWith("\x89PNG"));
  EXPECT_EQ(run("compare 2.exr 1.exr --max-error 0.31"), 6);
  EXPECT_EQ(run("render out -o out/lightmap_0.png"), 5);
}

TEST_F(CommandLine, TheSchemaInTheDocsIsTheOneThatItPrints) {
  ASSERT_EQ(run("schema"), 0);
  EXPECT_TRUE(text("stdout") == file_text(LIGHTKILN_SOURCE_DIR "/docs/config.schema.json"))
      << "run: lightkiln schema >docs/config.schema.json";
}

TEST_F(CommandLine, HelpShowsDefaultsAndDevicesEndsWithTheCpu) {
  EXPECT_EQ(run("bake --help"), 0);
  EXPECT_THAT(text("stdout"), AllOf(HasSubstr("--atlas-size"), HasSubstr("[1024]"), HasSubstr("Examples:")));
  EXPECT_EQ(run("devices"), 0);
  EXPECT_THAT(text("stdout"), testing::ContainsRegex("vulkan.*cpu +CPU"));
}

}  // namespace
}  // namespace lightkiln::test
