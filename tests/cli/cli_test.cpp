#include <gmock/gmock.h>
#include <sys/wait.h>

#include "scene/images/hdr_file.hpp"
#include "support/gltf_builder.hpp"

namespace lightkiln::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class CommandLine : public testing::Test {
 protected:
  CommandLine() {
    GltfBuilder scene;
    scene.add(ground());
    scene.save(folder.path());
  }

  /// Runs in the test's folder, and returns the exit status.
  int run(const std::string& arguments, const std::string& environment = "") {
    const std::string command =
        "cd '" + folder.path().string() + "' && " + environment + " '" LIGHTKILN_BINARY "' " + arguments;
    const int status = std::system((command + " >stdout 2>stderr").c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  [[nodiscard]] std::string text(const std::string& name) const {
    std::ifstream file(folder.path() / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  TempFolder folder;
};

TEST_F(CommandLine, BakesAFolderThatInfoReadsAndFlagsOverrideTheConfig) {
  folder.write("bake.json", R"({"sky": [1e5, 1, 1e-6], "samples": 3, "texels-per-meter": 4, "denoise": false})");
  ASSERT_EQ(
      run("bake input.gltf -o out --config bake.json --samples=9 --samples 8 --no-denoise --denoise --debug-images"),
      0);
  EXPECT_THAT(text("stdout"), AllOf(HasSubstr("1 page of 20 x 20"), HasSubstr("8 samples, 4 bounces, denoised")));

  const Json manifest = Json::parse(text("out/manifest.json"));
  EXPECT_EQ(manifest["format_version"], 1);
  EXPECT_EQ(manifest["settings"]["samples"], 8);
  EXPECT_EQ(manifest["surfaces"][0]["scale"], Json({1, 1}));
  EXPECT_TRUE(manifest["seconds"].contains("trace"));
  EXPECT_EQ(manifest["lightmaps"][0]["debug"].size(), 7);
  const Image<vec3> page = read_exr_colors(folder.path() / "out" / manifest["lightmaps"][0]["files"]["exr"]);
  for (const vec3& pixel : page.pixels) ASSERT_LT(distance(pixel / vec3(1e5, 1, 1e-6), vec3(1)), 1e-3);

  EXPECT_EQ(run("info out"), 0);
  EXPECT_THAT(text("stdout"), HasSubstr("20 x 20: lightmap_0.exr"));
  EXPECT_EQ(run("info out/scene.glb"), 0);
  EXPECT_THAT(text("stdout"), HasSubstr("2 triangles, 16 m2"));
}

TEST_F(CommandLine, TheHouseGivesTheSameBytesAtAnyThreadCount) {
  const std::string bake =
      "bake '" LIGHTKILN_SOURCE_DIR "/scenes/house.glb' --backend cpu --samples 12 --texels-per-meter 6 ";
  ASSERT_EQ(run(bake + "-o one --threads 1"), 0);
  ASSERT_EQ(run(bake + "-o all"), 0);
  for (const std::string name : {"lightmap_0.exr", "lightmap_0.png", "scene.glb"}) {
    EXPECT_FALSE(text("one/" + name).empty());
    EXPECT_TRUE(text("one/" + name) == text("all/" + name)) << name;
  }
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
  expect(3, "bake gone.glb -o out", "gone.glb");
  expect(3, "bake input.gltf -o out --sky gone.hdr", "gone.hdr");
  expect(3, "bake input.gltf -o out --texels-per-meter 1e6", "input.gltf");
  expect(3, "info .", "manifest.json");
  expect(4, "bake input.gltf -o out --backend vulkan", "no usable Vulkan device", "VK_ICD_FILENAMES=/nonexistent");
  expect(5, "bake input.gltf -o input.bin/out", "cannot write here");
}

TEST_F(CommandLine, HelpShowsDefaultsAndDevicesEndsWithTheCpu) {
  EXPECT_EQ(run("bake --help"), 0);
  EXPECT_THAT(text("stdout"), AllOf(HasSubstr("--atlas-size"), HasSubstr("[1024]"), HasSubstr("Examples:")));
  EXPECT_EQ(run("devices"), 0);
  EXPECT_THAT(text("stdout"), testing::ContainsRegex("vulkan.*cpu +CPU"));
}

}  // namespace
}  // namespace lightkiln::test
