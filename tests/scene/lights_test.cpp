#include <ImfRgbaFile.h>

#include "scene/fixture.hpp"

namespace lightkiln::test {
namespace {

class Lights : public SceneTest {
 protected:
  Lights() { gltf.add(floor_quad()); }

  Sky load_sky(const std::filesystem::path& file) {
    settings.sky = file;
    return load().sky;
  }
};

TEST_F(Lights, ReadsASpotThatTwoNodesShare) {
  const int first =
      gltf.light("spot", 10, {1, 2, 3}, {1, 0, 0},
                 {{"color", {1, 0.5, 0}}, {"range", 7}, {"spot", {{"innerConeAngle", 0.3}, {"outerConeAngle", 0.8}}}});
  gltf.node({{"extensions", gltf.json["nodes"][first]["extensions"]}, {"scale", {3, 3, 3}}});
  const Scene scene = load();
  ASSERT_THAT(scene.lights, SizeIs(2));
  EXPECT_EQ(scene.lights[0].position, dvec3(1, 2, 3));
  EXPECT_THAT(scene.lights[0].direction, IsNear(vec3(1, 0, 0)));
  EXPECT_THAT(scene.lights[1].direction, IsNear(vec3(0, 0, -1)));
  for (const Light& light : scene.lights) {
    EXPECT_EQ(light.type, LightType::spot);
    EXPECT_EQ(light.intensity, vec3(10, 5, 0));
    EXPECT_EQ(light.range, 7);
    EXPECT_FLOAT_EQ(light.cos_inner, std::cos(0.3F));
    EXPECT_FLOAT_EQ(light.cos_outer, std::cos(0.8F));
  }
  EXPECT_EQ(scene.sky.color, vec3(0));
}

TEST_F(Lights, ReadsCameras) {
  const int camera = gltf.push("cameras", {{"type", "perspective"}, {"perspective", {{"yfov", 0.5}}}});
  gltf.node({{"name", "Eye"}, {"camera", camera}, {"translation", {0, 2, 0}}});
  const Camera eye = load().cameras.at(0);
  EXPECT_EQ(eye.name, "Eye");
  EXPECT_EQ(eye.vertical_fov, 0.5);
  EXPECT_EQ(eye.to_world[3].y, 2);
}

TEST_F(Lights, AddsTheSun) {
  settings.sun = Sun{{3, -4, 0}, 2};
  const Light sun = load().lights.at(0);
  EXPECT_EQ(sun.type, LightType::directional);
  EXPECT_THAT(sun.direction, IsNear(vec3(0.6, -0.8, 0)));
  EXPECT_EQ(sun.intensity, vec3(2));
  settings.sun = Sun{{0, 0, 0}, 2};
  EXPECT_THAT(refusal(gltf.save(folder.path()), Failure::usage), HasSubstr("direction"));
}

TEST_F(Lights, ReadsRadianceSkiesAndRefusesEveryTruncation) {
  const std::string header = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n";
  const Sky flat = load_sky(folder.write("flat.hdr", header + "-Y 2 +X 1\n\x80\x40\x20\x8E\x80\x80\x80\x81"));
  EXPECT_EQ(flat.color, vec3(1));
  EXPECT_THAT(flat.image.pixels, ElementsAre(vec3(8192, 4096, 2048), vec3(1)));

  const std::string runs =
      header + "-Y 1 +X 8\n" + std::string{2, 2, 0, 8} + "\x87\x80\x01\x40\x88\x40\x88\x20\x88\x81";
  const Sky encoded = load_sky(folder.write("runs.hdr", runs));
  EXPECT_EQ(encoded.image.at(6, 0), vec3(1, 0.5, 0.25));
  EXPECT_EQ(encoded.image.at(7, 0), vec3(0.5, 0.5, 0.25));
  for (std::size_t size = 0; size < runs.size(); ++size) {
    folder.write("runs.hdr", runs.substr(0, size));
    EXPECT_THAT(refusal(), HasSubstr("runs.hdr: ")) << size;
  }
}

TEST_F(Lights, ReadsExrSkiesWithoutNegativeValues) {
  const auto file = folder.path() / "sky.exr";
  const std::array<Imf::Rgba, 2> pixels{{{1.F, 2.F, 3.F}, {-1.F, 0.5F, 100.F}}};
  {
    Imf::RgbaOutputFile output(file.c_str(), 1, 2);
    output.setFrameBuffer(pixels.data(), 1, 1);
    output.writePixels(2);
  }
  EXPECT_THAT(load_sky(file).image.pixels, ElementsAre(vec3(1, 2, 3), vec3(0, 0.5, 100)));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("negative")));
  std::filesystem::resize_file(file, 100);
  EXPECT_THAT(refusal(), HasSubstr("sky.exr: the image is cut short"));
}

}  // namespace
}  // namespace lightkiln::test
