#include <gmock/gmock.h>
#include <stb_image.h>

#include <random>

#include "encode/floats.hpp"
#include "output/bake_folder.hpp"
#include "output/image_files.hpp"
#include "output/manifest.hpp"
#include "output/write_file.hpp"
#include "scene/images/hdr_file.hpp"
#include "support/gltf_builder.hpp"

namespace lightkiln::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Contents = std::map<std::string, std::string>;

class Folder : public testing::Test {
 protected:
  /// Every file holds `text`.
  static void write_bake(BakeFolder& folder, const std::string& page, const std::string& text) {
    for (const std::string& name : {page, std::string(scene_name)}) folder.write(name, std::as_bytes(std::span(text)));
  }
  static OrderedJson manifest_for(const std::string& page) {
    return {{"format_version", 1}, {"contents", {{page, {}}, {scene_name, {}}}}};
  }
  void bake(const std::string& page, const std::string& text) {
    BakeFolder folder(out, "input.glb");
    write_bake(folder, page, text);
    folder.commit(manifest_for(page));
  }
  [[nodiscard]] Contents contents() const {
    Contents found;
    for (const auto& entry : fs::directory_iterator(out)) std::ifstream(entry.path()) >> found[entry.path().filename()];
    return found;
  }

  TempFolder temp;
  fs::path out = temp.path() / "a" / "out";
};

TEST_F(Folder, ANewBakeReplacesOurFilesAndLeavesOthers) {
  bake("old.exr", "1");
  temp.write("a/out/notes.txt", "mine");
  bake("new.exr", "2");
  EXPECT_EQ(contents(),
            (Contents{{"manifest.json", "{"}, {"new.exr", "2"}, {"notes.txt", "mine"}, {"scene.glb", "2"}}));
}

TEST_F(Folder, AnUnfinishedBakeChangesNothing) {
  const auto abandon = [&] {
    BakeFolder folder(out, "input.glb");
    write_bake(folder, "page.exr", "2");
  };
  abandon();
  EXPECT_FALSE(fs::exists(temp.path() / "a"));
  bake("page.exr", "1");
  const Contents before = contents();
  abandon();
  EXPECT_EQ(contents(), before);
}

TEST_F(Folder, ABakeKilledWhileMovingInIsFinishedByTheNext) {
  bake("page.exr", "1");
  fs::remove(out / manifest_name);
  temp.write("a/out/page.exr", "2");
  temp.write("a/out/.lightkiln-ready/scene.glb", "2");
  temp.write("a/out/.lightkiln-ready/manifest.json", to_text(manifest_for("page.exr")));
  { const BakeFolder next(out, "input.glb"); }
  EXPECT_EQ(contents(), (Contents{{"manifest.json", "{"}, {"page.exr", "2"}, {"scene.glb", "2"}}));
}

TEST_F(Folder, AManifestCannotHaveFilesElsewhereDeleted) {
  const fs::path outside = temp.write("a/precious", "x");
  temp.write("a/out/manifest.json", to_text(manifest_for("../precious")));
  bake("page.exr", "1");
  EXPECT_TRUE(fs::exists(outside));
}

TEST_F(Folder, RefusesWhatWouldLoseSomething) {
  bake("page.exr", "1");
  EXPECT_THAT([&] { BakeFolder(out, out / scene_name); }, ThrowsMessage<Error>(HasSubstr("its own input")));
  EXPECT_THAT([&] { BakeFolder(out / scene_name / "x", "in"); }, ThrowsMessage<Error>(HasSubstr("cannot write here")));
  temp.write("other/scene.glb", "mine");
  EXPECT_THAT([&] { BakeFolder(temp.path() / "other", "in"); }, ThrowsMessage<Error>(HasSubstr("move or delete it")));
  const BakeFolder first(out, "in");
  EXPECT_THAT([&] { BakeFolder(out, "in"); }, ThrowsMessage<Error>(HasSubstr("another bake")));
}

TEST(ImageFiles, PngAndRadianceReadBackThroughStb) {
  Image<vec3> image(16, 2, vec3(0));
  image.at(0, 0) = {0.25F, 0.107F, 9};
  image.at(15, 1) = vec3(1e4F);
  ivec2 size;
  const Bytes png = encode_png(image, 2, Highlights::clip);
  stbi_uc* codes = stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(png.data()), static_cast<int>(png.size()),
                                         &size.x, &size.y, nullptr, 3);
  ASSERT_EQ(size, ivec2(16, 2));
  EXPECT_THAT(std::vector(codes, codes + 4), testing::ElementsAre(188, 127, 255, 0));
  stbi_image_free(codes);

  const Bytes hdr = encode_radiance(image, 2);
  float* values = stbi_loadf_from_memory(reinterpret_cast<const stbi_uc*>(hdr.data()), static_cast<int>(hdr.size()),
                                         &size.x, &size.y, nullptr, 3);
  EXPECT_NEAR(values[2], 18, 0.1);
  EXPECT_NEAR(values[95], 2e4, 100);
  stbi_image_free(values);
}

/// Noise above, which does not compress, and below it flat rows, which do.
Image<vec3> half_noise(const ivec2& size) {
  std::mt19937 random(size.x);
  const auto any = [&] { return std::exp2(std::uniform_real_distribution<float>(-8, 8)(random)); };
  Image<vec3> image(size.x, size.y, vec3(0.5F, 0, 3));
  std::generate_n(image.pixels.begin(), image.pixels.size() / 2, [&] { return vec3{any(), any(), any()}; });
  return image;
}

constexpr std::array odd_sizes{ivec2(1, 1), ivec2(7, 33), ivec2(8, 16), ivec2(301, 70)};

TEST(ImageFiles, ExrReadsBackExactlyThroughOpenExr) {
  const TempFolder temp;
  const fs::path file = temp.path() / "image.exr";
  for (const ivec2& size : odd_sizes) {
    const Image<vec3> light = half_noise(size);
    write_file(file, encode_exr(light));
    EXPECT_TRUE(read_exr_colors(file).pixels == light.pixels) << size.x;

    Image<std::uint32_t> charts(size.x, size.y, no_index);
    for (std::uint32_t i = 0; i < charts.pixels.size(); i += 3) charts.pixels[i] = i / 40;
    write_file(file, encode_chart_exr(charts));
    EXPECT_EQ(read_chart_exr(file, size).pixels, charts.pixels);
  }
}

TEST(ImageFiles, ExrCompressesWhatRepeats) {
  const Image<vec3> light = half_noise({256, 256});
  EXPECT_LT(encode_exr(light).size(), light.pixels.size() * sizeof(vec3) * 55 / 100);
}

TEST(ImageFiles, RadianceHoldsEachPixelsNearestValue) {
  for (const ivec2& size : odd_sizes) {
    Image<vec3> light = half_noise(size);
    const Image<vec3> read = decode_radiance(SharedBytes(encode_radiance(light, 1)));
    for (vec3& pixel : light.pixels) pixel = from_rgbe(to_rgbe(pixel));
    EXPECT_TRUE(read.pixels == light.pixels) << size.x;
  }
}

TEST(ImageFiles, DataPngsReadBackExactly) {
  // Large enough for several chunks.
  const ivec2 size(1201, 900);
  for (const int channels : {1, 3, 4}) {
    std::vector<stbi_uc> codes(static_cast<std::size_t>(size.x) * size.y * channels);
    std::generate(codes.begin(), codes.end(), std::minstd_rand(channels));
    const Bytes png = encode_data_png(size, channels, std::as_bytes(std::span(codes)));
    ivec3 shape;
    const std::unique_ptr<stbi_uc, void (*)(void*)> read(
        stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(png.data()), static_cast<int>(png.size()), &shape.x,
                              &shape.y, &shape.z, 0),
        stbi_image_free);
    ASSERT_EQ(shape, ivec3(size, channels));
    EXPECT_TRUE(std::equal(codes.begin(), codes.end(), read.get()));
  }
}

}  // namespace
}  // namespace lightkiln::test
