#include <stb_image_write.h>
#include <webp/encode.h>

#include <numbers>
#include <random>

#include "scene/fixture.hpp"
#include "scene/images/png.hpp"
#include "scene/surface.hpp"

namespace lightkiln::test {
namespace {

using Materials = SceneTest;
const std::vector<glm::u8vec4> two_pixels{{10, 20, 30, 40}, {50, 60, 70, 255}};

void append_to_string(void* file, void* data, int size) {
  static_cast<std::string*>(file)->append(static_cast<char*>(data), size);
}

TEST_F(Materials, ReadsFactors) {
  Json fields{{"alphaMode", "MASK"}, {"alphaCutoff", 0.25}, {"doubleSided", true}, {"emissiveFactor", {1, 0.5, 0}}};
  fields["extensions"]["KHR_materials_transmission"]["transmissionFactor"] = 0.75;
  gltf.add(floor_quad(), gltf.material({0.25, 0.5, 1}, 20, fields));
  const Material material = load().materials.at(0);
  EXPECT_EQ(material.base_color, vec4(0.25, 0.5, 1, 1));
  EXPECT_EQ(material.emission, vec3(20, 10, 0));
  EXPECT_EQ(material.transmission, 0.75);
  EXPECT_EQ(material.alpha_mode, AlphaMode::mask);
  EXPECT_EQ(material.alpha_cutoff, 0.25);
  EXPECT_TRUE(material.double_sided);
}

TEST_F(Materials, TakesTheDiffuseOfSpecularGlossiness) {
  Json fields;
  fields["extensions"]["KHR_materials_pbrSpecularGlossiness"]["diffuseFactor"] = {0.5, 0.25, 0, 1};
  gltf.add(floor_quad(), gltf.material({1, 1, 1}, 0, fields));
  EXPECT_EQ(load().materials.at(0).base_color, vec4(0.5, 0.25, 0, 1));
}

TEST_F(Materials, ClampsAnAlbedoAboveOneAloud) {
  gltf.add(floor_quad(), gltf.material({2, 0, 0}));
  EXPECT_EQ(load().materials.at(0).base_color.r, 1);
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("clamped")));
}

TEST_F(Materials, AnotherLoadDecodesOnlyTheTexturesWhoseFilesAreNew) {
  const std::vector<glm::u8vec4> repainted{{1, 2, 3, 255}, {4, 5, 6, 255}};
  add_textured_floor(gltf.texture(2, two_pixels));
  add_textured_floor(gltf.texture(1, two_pixels));
  LoadedScene first = load_scene(gltf.save(folder.path()), settings, messages);
  const glm::u8vec4* const kept_pixels = first.scene.images.at(0).pixels.data();

  gltf = {};
  for (const auto& pixels : {repainted, two_pixels, two_pixels}) add_textured_floor(gltf.texture(2, pixels));
  const Scene second = load_scene(gltf.save(folder.path()), settings, messages, {}, first.take_textures()).scene;
  ASSERT_THAT(second.images, SizeIs(3));
  EXPECT_EQ(second.images[0].pixels, repainted);
  EXPECT_EQ(second.images[1].pixels.data(), kept_pixels);
  EXPECT_EQ(second.images[1].pixels, two_pixels);
  EXPECT_EQ(second.images[2].pixels, two_pixels);
}

TEST_F(Materials, ReadsSamplerSetAndTransform) {
  Json info = gltf.texture(2, two_pixels);
  gltf.json["samplers"][0].merge_patch({{"wrapS", 33071}, {"wrapT", 33648}});
  info["extensions"]["KHR_texture_transform"] = {
      {"offset", {0.5, 0}}, {"rotation", std::numbers::pi / 2}, {"scale", {2, 3}}, {"texCoord", 1}};
  add_textured_floor(info);
  const Scene scene = load();
  const Texture texture = scene.materials.at(0).base_color_texture.value();
  EXPECT_EQ(scene.images.at(texture.image).pixels, two_pixels);
  EXPECT_EQ(texture.wrap_u, Wrap::clamp);
  EXPECT_EQ(texture.wrap_v, Wrap::mirror);
  EXPECT_TRUE(texture.nearest);
  EXPECT_THAT(texture.transform * vec3(1, 1, 1), IsNear(vec2(3.5, -2)));
  EXPECT_EQ(texture.uv_set, 1U);
  EXPECT_THAT(scene.meshes.at(0).uv_sets.at(1), SizeIs(6));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("no TEXCOORD_1")));
}

TEST_F(Materials, DecodesOnlyWhatTheBakeReads) {
  const Json info = gltf.texture(2, two_pixels);
  textured(info);
  gltf.add(floor_quad(), gltf.material({}, 0, {{"normalTexture", info}, {"emissiveTexture", info}}));
  EXPECT_THAT(load().images, IsEmpty());
}

TEST_F(Materials, FindsTexturesHoweverTheyAreSpelt) {
  folder.write("Maps/my wall.png", png_file(2, two_pixels));
  folder.write("100%25.png", png_file(2, two_pixels));
  for (const char* uri : {"Maps/my%20wall.png", R"(.\maps\MY WALL.PNG)", R"(C:\art\Maps\my wall.png)", "100%25.png"}) {
    add_textured_floor(gltf.texture_of({{"uri", uri}}));
  }
  EXPECT_THAT(load().images, SizeIs(4));
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Materials, ReadsNothingOutsideTheScenesFolder) {
  const auto outside = folder.write("outside.png", png_file(2, two_pixels));
  std::filesystem::create_directory(folder.path() / "scene");
  std::filesystem::create_symlink(outside, folder.path() / "scene/link.png");
  for (const std::string& uri : {outside.string(), std::string("../outside.png"), std::string("link.png")}) {
    add_textured_floor(gltf.texture_of({{"uri", uri}}));
  }
  EXPECT_THAT(load(gltf.save(folder.path() / "scene")).images, IsEmpty());
  EXPECT_THAT(messages.warnings, AllOf(SizeIs(3), testing::Each(HasSubstr("not in the scene's folder"))));
}

TEST_F(Materials, FallsBackToTheFactorByName) {
  folder.write("basis.ktx2", "\xABKTX 20\xBB\r\n\x1A\n");
  folder.write("cut.png", png_file(2, two_pixels).substr(0, 45));
  for (const char* uri : {"gone.png", "basis.ktx2", "cut.png"}) add_textured_floor(gltf.texture_of({{"uri", uri}}));
  add_textured_floor(gltf.texture(2, two_pixels));
  const Scene scene = load();
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("gone.png"), HasSubstr("basis.ktx2"), HasSubstr("cut.png")));
  for (int i = 0; i < 3; ++i) EXPECT_FALSE(scene.materials.at(i).base_color_texture);
  EXPECT_EQ(scene.images.at(scene.materials.at(3).base_color_texture.value().image).pixels, two_pixels);
}

TEST_F(Materials, DecodesWebpAndTga) {
  std::uint8_t* webp = nullptr;
  const std::size_t size = WebPEncodeLosslessRGBA(&two_pixels[0].x, 2, 1, 8, &webp);
  add_textured_floor(gltf.texture_of({{"bufferView", gltf.view(std::span(webp, size))}}));
  WebPFree(webp);
  gltf.json["textures"][0] = {{"extensions", {{"EXT_texture_webp", {{"source", 0}}}}}};
  std::string tga;
  stbi_write_tga_to_func(append_to_string, &tga, 2, 1, 4, two_pixels.data());
  add_textured_floor(gltf.texture_of({{"bufferView", gltf.view(tga)}}));
  const Scene scene = load();
  EXPECT_EQ(scene.images.at(0).pixels, two_pixels);
  EXPECT_EQ(scene.images.at(1).pixels, two_pixels);
}

TEST_F(Materials, RefusesAHugeImageFromItsHeader) {
  std::string png = png_file(2, two_pixels);
  png[17] = 1;
  add_textured_floor(gltf.texture_of({{"bufferView", gltf.view(png)}, {"name", "vast"}}));
  EXPECT_THAT(refusal(), HasSubstr(R"(image "vast" is 65538 x 1 pixels, past the limit)"));
}

TEST(Png, TheFastPathUndoesEveryFilter) {
  std::mt19937 random(1);
  for (const int channels : {3, 4}) {
    for (stbi_write_force_png_filter = 0; stbi_write_force_png_filter < 5; ++stbi_write_force_png_filter) {
      std::vector<glm::u8vec4> pixels(37 * 23, glm::u8vec4(255));
      std::vector<std::uint8_t> packed;
      for (glm::u8vec4& pixel : pixels) {
        // Few levels, so that the Paeth predictor meets ties.
        for (int c = 0; c < channels; ++c) packed.push_back(pixel[c] = random() % 6 * 51);
      }
      std::string file;
      stbi_write_png_to_func(append_to_string, &file, 37, 23, channels, packed.data(), 0);
      const auto decoded = decode_common_png(SharedBytes(std::vector(file.begin(), file.end())));
      EXPECT_TRUE(decoded.value().pixels == pixels) << channels << " channels, filter " << stbi_write_force_png_filter;
    }
  }
  stbi_write_force_png_filter = -1;
}

TEST_F(Materials, MetalPassesNoLight) {
  const auto add_glass = [&](const Json& surface) {
    Json fields{{"name", "Pane"}, {"pbrMetallicRoughness", surface}};
    fields["extensions"][gltf.uses("KHR_materials_transmission")]["transmissionFactor"] = 0.8;
    fields["extensions"][gltf.uses("KHR_materials_diffuse_transmission")] = {
        {"diffuseTransmissionFactor", 0.4}, {"diffuseTransmissionColorFactor", {0.1, 0.2, 0.3}}};
    gltf.add(floor_quad(), gltf.material({}, 0, fields), gltf.attribute("TEXCOORD_0", quad_uvs()));
  };
  add_glass({{"metallicFactor", 0.25}});
  add_glass({{"metallicFactor", nullptr}});
  add_glass({{"metallicFactor", 1}, {"metallicRoughnessTexture", gltf.texture(1, {{0, 0, 51, 255}})}});
  const Scene scene = load();
  const std::array dielectric{0.75F, 0.F, 0.8F};
  for (std::size_t i = 0; i < 3; ++i) {
    const SurfaceValues surface = surface_at(scene, scene.meshes[i], {0, 1, 2}, vec3(1.F / 3));
    EXPECT_NEAR(surface.transmission, 0.8F * dielectric[i], 1e-6);
    EXPECT_NEAR(surface.translucency, 0.4F * dielectric[i], 1e-6);
    EXPECT_THAT(surface.translucency_color, IsNear(vec3(0.1, 0.2, 0.3)));
  }
  EXPECT_THAT(messages.notes, ElementsAre(AllOf(HasSubstr("Pane"), HasSubstr("metal"))));
  settings.materials["Pane"].transmission = 1;
  EXPECT_EQ(load().materials[1].transmission, 1);
}

TEST_F(Materials, AnUnlitOnesEmissionIsOnlyAFallback) {
  gltf.add(
      floor_quad(),
      gltf.material({}, 1, {{"name", "Sign"}, {"extensions", {{gltf.uses("KHR_materials_unlit"), Json::object()}}}}));
  EXPECT_EQ(load().materials[0].emission, vec3(0));
  settings.materials["Sign"].emission = {2, 2, 2};
  EXPECT_EQ(load().materials[0].emission, vec3(2));
}

}  // namespace
}  // namespace lightkiln::test
