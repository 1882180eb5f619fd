#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>

#include <numbers>

#include "scene/fixture.hpp"

namespace lightkiln::test {
namespace {

MATCHER_P(IsAbout, expected, "") { return glm::distance(arg, expected) < 0.01F; }

using testing::Each;

class SkyFile : public SceneTest {
 protected:
  /// Each channel's values repeat until they fill the data window.
  struct Part {
    Imf::Header header;
    std::map<std::string, std::vector<float>> channels;
  };

  SkyFile() { gltf.add(floor_quad()); }

  static Part rgb(const vec3& color, const Imf::Header& header = {2, 1}, const std::string& prefix = "") {
    return {header, {{prefix + "R", {color.r}}, {prefix + "G", {color.g}}, {prefix + "B", {color.b}}}};
  }

  void write_exr(std::vector<Part> parts) {
    std::vector<Imf::Header> headers;
    for (Part& part : parts) {
      for (const auto& channel : part.channels) part.header.channels().insert(channel.first, Imf::Channel(Imf::FLOAT));
      part.header.setType(Imf::SCANLINEIMAGE);
      headers.push_back(part.header);
    }
    settings.sky = exr_path;
    Imf::MultiPartOutputFile file(exr_path.c_str(), headers.data(), static_cast<int>(headers.size()));
    for (int index = 0; Part & part : parts) {
      const Imath::Box2i window = part.header.dataWindow();
      const Imath::V2i size = window.size() + Imath::V2i(1);
      Imf::FrameBuffer frame;
      for (auto& [name, values] : part.channels) {
        for (std::size_t i = 0; std::ssize(values) < size.x * size.y; ++i) values.push_back(values[i]);
        frame.insert(name, Imf::Slice::Make(Imf::FLOAT, values.data(), window));
      }
      Imf::OutputPart output(file, index++);
      output.setFrameBuffer(frame);
      output.writePixels(size.y);
    }
  }

  Image<vec3> exr(const std::vector<Part>& parts) {
    write_exr(parts);
    return load().sky.image;
  }

  void write_radiance(const std::string& header, const std::string& resolution, const std::string& pixels) {
    settings.sky = folder.write("sky.hdr", "#?RADIANCE\n" + header + "\n" + resolution + "\n" + pixels);
  }

  /// The one pixel of a file with that header, by default stored as 1 1 1.
  vec3 radiance(const std::string& header, const std::string& pixel = "\x80\x80\x80\x81") {
    write_radiance(header, "-Y 1 +X 1", pixel);
    return load().sky.image.at(0, 0);
  }

  std::filesystem::path exr_path = folder.path() / "sky.exr";
};

TEST_F(SkyFile, ExrFillsItsDisplayWindow) {
  const Imath::Box2i display({10, 20}, {11, 21});
  Part part{{display, Imath::Box2i({11, 19}, {12, 20})}, {{"Y", {1, 2, 3, 4}}}};
  EXPECT_THAT(exr({part}).pixels, ElementsAre(vec3(0), vec3(3), vec3(0), vec3(0)));
}

TEST_F(SkyFile, ExrChromaticitiesBecomeRec709) {
  const auto converted = [&](const vec3& color, const Imf::Chromaticities& space) {
    Part part = rgb(color);
    Imf::addChromaticities(part.header, space);
    return exr({part}).at(0, 0);
  };
  const Imf::Chromaticities aces_cg({0.713F, 0.293F}, {0.165F, 0.83F}, {0.128F, 0.044F}, {0.32168F, 0.33767F});
  EXPECT_THAT(converted({0.6131, 0.0702, 0.0206}, aces_cg), IsAbout(vec3(1, 0, 0)));
  EXPECT_THAT(converted(vec3(1), aces_cg), IsNear(vec3(1)));
  EXPECT_THAT(converted({0.9505, 1, 1.089}, {{1, 0}, {0, 1}, {0, 0}, {1.F / 3, 1.F / 3}}), IsAbout(vec3(1)));
  EXPECT_EQ(converted({1, 2, 3}, {}), vec3(1, 2, 3));
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(SkyFile, ExrWhiteLuminanceGivesTheUnit) {
  Part part = rgb({1, 2, 3});
  Imf::addWhiteLuminance(part.header, 100);
  EXPECT_EQ(exr({part}).at(0, 0), vec3(100, 200, 300));
}

TEST_F(SkyFile, ExrCubeMapsAreUnfolded) {
  Part cube{{1, 6}, {{"Y", {1, 2, 3, 4, 5, 6}}}};
  Imf::addEnvmap(cube.header, Imf::ENVMAP_CUBE);
  const Image<vec3> sky = exr({cube});
  const auto towards = [&](float u, float v) { return bilinear(sky, {u, v}).x; };
  EXPECT_THAT((std::array{towards(0.5, 0.5), towards(0, 0.5), towards(0.3, 0), towards(0.3, 1), towards(0.75, 0.5),
                          towards(0.25, 0.5)}),
              ElementsAre(1, 2, 3, 4, 5, 6));

  // The form factor from a point to the top face of a cube around it.
  cube.channels["Y"] = {0, 0, 1, 0, 0, 0};
  const Image<vec3> top = exr({cube});
  double floor = 0;
  for (int y = 0; y < top.height / 2; ++y) {
    const double weight = std::sin(2 * std::numbers::pi * (y + 0.5) / top.height) * std::numbers::pi / top.height;
    for (int x = 0; x < top.width; ++x) floor += top.at(x, y).x * weight / top.width;
  }
  EXPECT_NEAR(floor, 4 / std::numbers::pi * std::sqrt(0.5) * std::atan(std::sqrt(0.5)), 1e-3);

  Part square = rgb(vec3(1), {2, 2});
  Imf::addEnvmap(square.header, Imf::ENVMAP_CUBE);
  write_exr({square});
  EXPECT_THAT(refusal(), HasSubstr("not six squares"));
}

TEST_F(SkyFile, ExrLatlongMapsTellOfTheirOwnOrientation) {
  Part part{{2, 1}, {{"Y", {1, 2}}}};
  Imf::addEnvmap(part.header, Imf::ENVMAP_LATLONG);
  EXPECT_THAT(exr({part}).pixels, ElementsAre(vec3(1), vec3(2)));
  EXPECT_THAT(messages.notes, ElementsAre(HasSubstr("--sky-rotation -90")));
}

TEST_F(SkyFile, ExrLayersAndPartsYieldTheCombinedOne) {
  const auto layered = [](const std::string& first, const std::string& second) {
    Part part = rgb(vec3(1), {2, 1}, first);
    part.channels.merge(rgb(vec3(2), {2, 1}, second).channels);
    part.channels.insert({{"Normal.X", {3}}, {"Normal.Y", {3}}, {"Normal.Z", {3}}});
    return part;
  };
  EXPECT_EQ(exr({layered("View.AO.", "View.Combined.")}).at(0, 0), vec3(2));
  EXPECT_EQ(exr({layered("", "beauty.")}).at(0, 0), vec3(1));
  EXPECT_EQ(exr({layered("only.", "only.")}).at(0, 0), vec3(1));
  std::vector<Part> parts{{{2, 1}, {{"Z", {9}}}}, rgb(vec3(4)), rgb(vec3(5))};
  for (int i = 0; const char* name : {"depth", "albedo", "beauty"}) parts[i++].header.setName(name);
  EXPECT_EQ(exr(parts).at(0, 0), vec3(5));
  EXPECT_THAT(messages.warnings, IsEmpty());

  EXPECT_EQ(exr({layered("Day.Combined.", "Night.Combined.")}).at(0, 0), vec3(1));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("Night.Combined")));
  write_exr({layered("sun.", "clouds.")});
  EXPECT_THAT(refusal(), HasSubstr(R"(layers "clouds", "sun")"));
}

TEST_F(SkyFile, ExrLuminanceAndChromaMakeColour) {
  const std::vector<Imf::Rgba> pixels(16, {0.8F, 0.4F, 0.2F});
  {
    Imf::RgbaOutputFile output(exr_path.c_str(), 4, 4, Imf::WRITE_YC);
    output.setFrameBuffer(pixels.data(), 1, 4);
    output.writePixels(4);
  }
  settings.sky = exr_path;
  EXPECT_THAT(load().sky.image.pixels, AllOf(SizeIs(16), Each(IsAbout(vec3(0.8, 0.4, 0.2)))));
}

TEST_F(SkyFile, RadianceExposuresAreUndone) {
  EXPECT_EQ(radiance("EXPOSURE=4\nEXPOSURE= 5e-1\n\tEXPOSURE=7\nCOLORCORR=1 2 0.5\n"), vec3(0.5, 0.25, 1));
  EXPECT_EQ(radiance("GAMMA=1\nEXPOSURE=0\nPRIMARIES=0 0 0 0 0 0 0 0\n"), vec3(1));
  EXPECT_THAT(messages.warnings, IsEmpty());
  for (const char* line : {"EXPOSURE=-1\n", "EXPOSURE=bright\n"}) {
    write_radiance(line, "-Y 1 +X 1", "\x80\x80\x80\x81");
    EXPECT_THAT(refusal(), AllOf(HasSubstr("sky.hdr"), HasSubstr("EXPOSURE")));
  }
}

TEST_F(SkyFile, RadianceColoursBecomeRec709) {
  EXPECT_THAT(radiance("FORMAT=32-bit_rle_xyze\n"), IsAbout(vec3(1.205, 0.948, 0.909)));
  // Rec. 709's primaries with red and blue changing places.
  EXPECT_THAT(radiance("PRIMARIES=.15 .06 .3 .6 .64 .33 .3127 .329\n", "\x80\x40\x20\x81"), IsNear(vec3(0.25, 0.5, 1)));
  write_radiance("PRIMARIES=.3 .3 .3 .3 .3 .3 .3 .3\n", "-Y 1 +X 1", "\x80\x80\x80\x81");
  EXPECT_THAT(refusal(), HasSubstr("primaries"));
}

TEST_F(SkyFile, RadianceWarnsOfAnotherProjection) {
  EXPECT_EQ(radiance("VIEW= -vta -vh 180 -vv 180\n"), vec3(1));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("-vta")));
}

TEST_F(SkyFile, RadianceOldRunsRepeatAPixel) {
  const std::string pixels = "\x80\x80\x80\x81\1\1\1\2\1\1\1\1\x80\x80\x80\x82\1\1\1\1";
  write_radiance("", "-Y 1 +X 261", pixels);
  const Image<vec3> sky = load().sky.image;
  EXPECT_EQ(std::ranges::count(sky.pixels, vec3(1)), 1 + 2 + 256);
  EXPECT_EQ(sky.at(260, 0), vec3(2));
  write_radiance("", "-Y 1 +X 200", pixels);
  EXPECT_THAT(refusal(), HasSubstr("damaged"));
}

TEST_F(SkyFile, RadianceIsReadInAllEightOrientations) {
  const std::map<std::string, std::string> stored{
      {"-Y 2 +X 3", "123456"}, {"-Y 2 -X 3", "321654"}, {"+Y 2 +X 3", "456123"}, {"+Y 2 -X 3", "654321"},
      {"+X 3 -Y 2", "142536"}, {"+X 3 +Y 2", "415263"}, {"-X 3 -Y 2", "362514"}, {"-X 3 +Y 2", "635241"}};
  for (const auto& [resolution, digits] : stored) {
    std::string pixels;
    for (const char digit : digits) pixels += std::string(3, static_cast<char>(16 * (digit - '0'))) + '\x84';
    write_radiance("", resolution, pixels);
    const Image<vec3> sky = load().sky.image;
    EXPECT_EQ(sky.width, 3) << resolution;
    EXPECT_THAT(sky.pixels, ElementsAre(vec3(1), vec3(2), vec3(3), vec3(4), vec3(5), vec3(6))) << resolution;
  }
}

}  // namespace
}  // namespace lightkiln::test
