#include "lightkiln/render.hpp"

#include "backend/shader_types.hpp"
#include "output/image_files.hpp"
#include "output/write_file.hpp"
#include "scene/images/hdr_file.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Pictures : public FolderBake, public testing::WithParamInterface<Target> {
 protected:
  Image<vec3> draw_from(const Position& eye, const Position& target) {
    view.eye = eye;
    view.target = target;
    view.backend = GetParam() == Target::cpu ? Backend::cpu : Backend::vulkan;
    unbuilt = render(out, temp.path() / "picture.exr", view, quiet).unbuilt;
    return read_exr_colors(temp.path() / "picture.exr");
  }
  /// What a narrow view sees.
  vec3 look(const Position& eye, const Position& target) { return draw_from(eye, target).at(4, 4); }

  /// A black hall with a hole of 1 m in its roof, through which the sun shines straight down.
  void bake_skylight() {
    gltf.add(floor_quad(4));
    for (const vec3& side : {vec3(1, 0, 0), vec3(-1, 0, 0), vec3(0, 0, 1), vec3(0, 0, -1)})
      gltf.add(quad(side * 2.25F + vec3(0, 3, 0), side * 1.75F, cross(side, up) * 4.F));
    settings.sun = Sun{.lux = 100};
    settings.texels_per_meter = 2;
    settings.probes.samples = 6;
    bake_folder();
  }

  RenderSettings view{.width = 9, .height = 9, .samples = 1024, .fov = 0.5F};
  std::vector<std::string> unbuilt;
};
INSTANTIATE_TEST_SUITE_P(, Pictures, both_backends, target_name);

TEST_P(Pictures, EachViewShowsItsClosedForm) {
  gltf.add(box(vec3(-1), vec3(1), true), gltf.material({0.2F, 0.4F, 0.6F}, 1));
  settings.bounces = 2;
  settings.samples = 256;
  settings.probes.tolerance = 0;
  settings.encode.formats = {"rgbm", "dldr-etc1"};
  bake_folder();
  const vec3 light(1.24F, 1.56F, 1.96F);
  const auto wall = [&] { return look({0.1, 0.2, 0.3}, {0.2, 0.2, -1}); };
  EXPECT_TRUE(near(wall(), 1.F + light * vec3(0.2F, 0.4F, 0.6F), 0.02F));
  view.view = View::reference;
  EXPECT_TRUE(near(wall(), 1.F + light * vec3(0.2F, 0.4F, 0.6F)));
  view.view = View::probes;
  EXPECT_TRUE(near(look({0.1, 0.2, 0.9}, {0, 0, 0}), light, 0.05F));
  view.view = View::light;
  const vec3 exact = wall();
  for (const char* format : {"rgbm", "dldr-etc1"}) {
    view.format = format;
    EXPECT_TRUE(near(wall(), light, 0.08F));
    EXPECT_NE(wall(), exact);
  }
  view.view = View::texels;
  view.fov = 0.01F;
  EXPECT_NE(look({0.03, 0.03, 0}, {0.03, 0.03, -1}), look({0.155, 0.03, 0}, {0.155, 0.03, -1}));
  EXPECT_EQ(look({0.03, 0.03, 0}, {0.03, 0.03, -1}), look({0.28, 0.03, 0}, {0.28, 0.03, -1}));
}

TEST_P(Pictures, OfTwoFacesBackToBackTheOneTurnedToTheCameraShows) {
  // Askew, so that rounding has a say, and cut along different diagonals.
  const vec3 u(0.8F, 0.6F, 0);
  const vec3 v(-0.36F, 0.48F, 0.8F);
  const vec3 front = cross(u, v);
  gltf.add(quad(vec3(0), u, v), gltf.material({1, 0, 0}));
  gltf.add(quad(vec3(0), -u, v), gltf.material({0, 0, 1}));
  settings.sky = std::array{1.F, 1.F, 1.F};
  settings.volume = false;
  bake_folder();
  view.fov = 20;
  view.samples = 64;
  for (const View kind : {View::lit, View::light, View::reference}) {
    view.view = kind;
    for (const float side : {1.F, -1.F}) {
      const vec3 wanted = kind == View::light ? vec3(1) : side > 0 ? vec3(1, 0, 0) : vec3(0, 0, 1);
      for (const vec3& pixel : draw_from(to_array(dvec3(front * (2 * side) + u * 0.3F)), {0, 0, 0}).pixels)
        ASSERT_TRUE(near(pixel, wanted));
    }
  }
}

TEST_P(Pictures, ReferencePathsAreLitByTheTwinThatFacesThem) {
  // A furnace, each of whose faces has a twin outside with a material of its own.
  const Soup inside = box(vec3(-1), vec3(1), true);
  gltf.add(inside, gltf.material({0.2F, 0.4F, 0.6F}, 1));
  gltf.add(Soup(inside.rbegin(), inside.rend()), gltf.material({0.2F, 0.4F, 0.6F}, 1));
  settings.bounces = 2;
  settings.samples = 1;
  settings.volume = false;
  bake_folder();
  view.view = View::reference;
  for (const double x : {-1.0, 1.0})
    EXPECT_TRUE(near(look({0.1, 0.2, 0.3}, {x, 0.2, 0.1}), 1.F + vec3(1.24F, 1.56F, 1.96F) * vec3(0.2F, 0.4F, 0.6F)));
}

TEST_P(Pictures, ASceneSeenOnlyFromBehindShowsTheSky) {
  gltf.add(floor_quad());
  settings.sky = std::array{1.F, 2.F, 3.F};
  settings.volume = false;
  bake_folder();
  for (const double x : {-1.0, 1.0}) EXPECT_TRUE(near(look({x, -1, -x}, {x, 0, -x}), vec3(1, 2, 3)));
}

TEST_P(Pictures, StationaryLightsShineThroughTheShadowmask) {
  gltf.add(floor_quad(), gltf.material(vec3(0.5F)));
  gltf.add(ceiling_quad(0.4F, {-1, 1, 0}));
  extras(gltf.light("point", 8, {-1, 2, 0}))["mobility"] = "stationary";
  bake_folder();
  EXPECT_TRUE(near(look({1, 0.5, 0}, {1, 0, 0}), 0.5F * lamp_light({1, 0, 0}, {-1, 2, 0}, 8), 0.01F));
  EXPECT_TRUE(near(look({-1, 0.5, 0}, {-1, 0, 0}), 0));
}

TEST_P(Pictures, MovableAndUnbuiltObjectsAreLitFromTheVolume) {
  gltf.json["nodes"][gltf.add(floor_quad(8))]["name"] = "ground";
  gltf.add(ceiling_quad(4, {-4, 1.2F, 0}));
  const int white = gltf.material(vec3(1));
  extras(gltf.add(quad({0.5F, 0.5F, 0}, {0, 0, 0.2F}, {3, 0, 0}), white))["mobility"] = "movable";
  const int table = gltf.node({{"name", "table"}, {"mesh", gltf.mesh(floor_quad(0.3F, {2, 0.4F, 2}), white)}});
  settings.sun = Sun{.lux = pi};
  bake_folder();
  const auto plank = [&](double x) { return look({x, 1, 0}, {x, 0, 0}); };
  EXPECT_TRUE(near(plank(-2), 0));
  EXPECT_TRUE(near(plank(3), 1));
  view.movable = MovableLight::object;
  EXPECT_TRUE(near(plank(-2), 0.5F));  // Half of it is in the sun.
  view.movable = MovableLight::proxy;
  EXPECT_TRUE(near(plank(-2), 0));
  EXPECT_TRUE(near(plank(3), 0.75F));

  view.movable = MovableLight::pixel;
  gltf.json["nodes"][table]["translation"] = {-4, 0, 0};
  gltf.node({{"name", "stool"}, {"mesh", gltf.json["nodes"][table]["mesh"]}, {"translation", {2, 0, 0}}});
  view.scene = gltf.save(temp.path());
  EXPECT_TRUE(near(look({-2, 1, 2}, {-2, 0, 2}), 0));
  EXPECT_TRUE(near(look({4, 1, 2}, {4, 0, 2}), 1));
  EXPECT_THAT(unbuilt, ElementsAre("table", "stool"));
}

TEST_P(Pictures, RayMarchingMatchesTheClosedFormOfAUniformSlab) {
  gltf.add(floor_quad(50));
  settings.sun = Sun{.lux = 10};
  settings.texels_per_meter = 1;
  settings.probes = {.cell = 2, .bounds = {{-20, 0, -20, 20, 4, 20}}, .samples = 6};
  bake_folder();
  view.fog = 0.2F;
  view.fog_anisotropy = 0.6F;
  view.shafts = ShaftMethod::march;
  const auto slab = [](float cosine, float metres) {
    return 10 * (1 - 0.36F) / (4 * pi * std::pow(1.36F - 1.2F * cosine, 1.5F)) * (1 - std::exp(-0.2F * metres));
  };
  EXPECT_TRUE(near(look({0, 1, 0}, {4, 4, 0}), slab(0.6F, 5), 0.01F));
  EXPECT_TRUE(near(look({0, 9, 0}, {0, 0, 0}), slab(-1, 4), 0.01F));
  view.fog_noise = 1;
  EXPECT_FALSE(near(look({0, 1, 0}, {4, 4, 0}), slab(0.6F, 5), 0.01F));
}

TEST_P(Pictures, FogIsLitByTheVolumeAndSoByNothingUnderARoof) {
  gltf.add(floor_quad(50));
  gltf.add(box({4, -1, -3}, {10, 3, 3}, true));
  settings.sky = std::array{2.F, 2.F, 2.F};
  settings.texels_per_meter = 1;
  settings.probes = {.cell = 1, .bounds = {{-30, 0, -3, 10, 3, 3}}, .samples = 192};
  bake_folder();
  view.fog = 0.5F;
  view.fog_anisotropy = 0;
  EXPECT_TRUE(near(look({-25, 2, 0}, {-25, 0, 0}), 1 - std::exp(-1.F), 0.05F));
  EXPECT_TRUE(near(look({7, 2, 0}, {7, 0, 0}), 0));
}

TEST_P(Pictures, ShaftsAppearInTheBeamAndNotBesideItNorPastTheFloor) {
  bake_skylight();
  view.fog = 0.03F;
  const float through_a_metre = 100 * 0.03F / (4 * pi);
  view.fog_anisotropy = 0;
  view.fog_steps = 128;
  for (const ShaftMethod method : {ShaftMethod::march, ShaftMethod::billboards, ShaftMethod::extrusion}) {
    view.shafts = method;
    SCOPED_TRACE(static_cast<int>(method));
    EXPECT_TRUE(near(look({0.1, 1.5, 3}, {0.1, 1.5, 0}), through_a_metre, method == ShaftMethod::march ? 0.15F : 0.6F));
    EXPECT_TRUE(near(look({1.5, 1.5, 3}, {1.5, 1.5, 0}), 0));
    EXPECT_TRUE(near(look({0.1, -0.3, 3}, {0.1, -0.3, 0}), 0));
  }
  EXPECT_LT(look({0, 0.3, 3}, {0, 0.3, 0}).x, look({0, 2.5, 3}, {0, 2.5, 0}).x / 3);
}

TEST_P(Pictures, AMarkedMeshTakesThePlaceOfTheOpenings) {
  extras(gltf.add(ceiling_quad(0.3F, {2, 2, 0})))["shaft"] = true;
  bake_skylight();
  view.shafts = ShaftMethod::extrusion;
  EXPECT_GT(look({2, 1.5, 3}, {2, 1.5, 0}).x, 0.05);
  EXPECT_EQ(look({0, 1.5, 3}, {0, 1.5, 0}), vec3(0));
}

TEST_P(Pictures, TheRadialBlurStreaksAwayFromTheLightAndFadesAsItLeavesTheView) {
  bake_skylight();
  view = {.width = 64, .height = 64, .fov = 90, .shafts = ShaftMethod::radial};
  // The sun is in the middle, and the hole to one side of it.
  const Image<vec3> picture = draw_from({1, 1, 0}, {1, 3, 0});
  EXPECT_GT(picture.at(2, 32).x, 0.1);
  EXPECT_EQ(picture.at(61, 32), vec3(0));
  EXPECT_EQ(picture.at(32, 2), vec3(0));
  EXPECT_EQ(std::ranges::count(draw_from({3, 2, 0}, {0, 2.5, 0}).pixels, vec3(0)), 64 * 64);
}

TEST(PhaseFunction, IntegratesToOneAndHasTheMeanCosineG) {
  for (const float g : {-0.5F, 0.F, 0.3F, 0.9F}) {
    dvec2 sums(0);
    for (int i = 0; i < 20000; ++i) {
      const float cosine = (static_cast<float>(i) + 0.5F) / 10000 - 1;
      sums += dvec2(1, cosine) * (2.0 * pi * shader::henyey_greenstein(cosine, g) / 10000);
    }
    EXPECT_LT(distance(sums, dvec2(1, g)), 1e-3);
  }
}

TEST(Compare, GivesKnownErrors) {
  const TempFolder temp;
  const auto flat = [&](const std::string& name, const vec3& color) {
    const Image<vec3> image(24, 16, color);
    write_file(temp.path() / name, name.ends_with(".png") ? encode_png(image, 1, Highlights::clip) : encode_exr(image));
    return temp.path() / name;
  };
  const Comparison brighter = compare(flat("a.exr", vec3(2.2F)), flat("b.exr", vec3(2)));
  EXPECT_NEAR(brighter.relative_error, 0.1 / 1.05, 1e-6);
  EXPECT_NEAR(brighter.rmse, 0.2, 1e-6);
  EXPECT_EQ(compare(flat("a.exr", vec3(2)), temp.path() / "b.exr").flip, 0);
  // By FLIP's definition green against blue is 1, and their distance of 41.28 then puts 100 in lightness here.
  EXPECT_NEAR(compare(flat("a.png", {0, 1, 0}), flat("b.png", {0, 0, 1})).flip, 1, 1e-3);
  EXPECT_NEAR(compare(flat("a.png", vec3(0)), flat("b.png", vec3(1))).flip,
              0.95 + (std::pow(100, 0.7) / 41.28 - 0.4) / 12, 1e-3);
  EXPECT_THAT([&] { compare(temp.path() / "a.png", temp.path() / "b.exr"); },
              testing::ThrowsMessage<Error>(HasSubstr("both as .exr")));
}

TEST_F(FolderBake, TheReportKeepsNamesAsTextAndNeedsNoOtherFile) {
  const int node = gltf.add(floor_quad());
  gltf.json["nodes"][node]["name"] = "<script>alert(1)</script>";
  extras(node)["wrong"] = 1;
  settings.report = true;
  settings.encode.formats = {"bc6h"};
  bake_folder();
  const std::string page = file_text(out / "report.html");
  EXPECT_THAT(page, testing::AllOf(HasSubstr("<td>&#60;script&#62;alert(1)"), HasSubstr("<td>bc6h</td>"),
                                   HasSubstr("<td>trace</td>"), HasSubstr("src=\"data:image/png;base64,iVBOR")));
  EXPECT_THAT(page, testing::Not(testing::ContainsRegex("<script|href=|src=\"[^d]")));
}

TEST_P(Pictures, TheAutomaticCameraStaysOutOfSolids) {
  gltf.add(box(vec3(-1), vec3(1)), gltf.material(vec3(1), 0, {{"doubleSided", true}}));
  settings.sky = std::array{1.F, 1.F, 1.F};
  settings.volume = false;
  bake_folder();
  view = {.backend = GetParam() == Target::cpu ? Backend::cpu : Backend::vulkan, .width = 9, .height = 9};
  view.view = View::reference;
  render(out, temp.path() / "picture.exr", view, quiet);
  EXPECT_TRUE(near(read_exr_colors(temp.path() / "picture.exr").at(4, 4), 1));
}

TEST_P(Pictures, EachSideOfALeafShowsItsOwnLightUnderADomeThatBlocksNone) {
  Json leaf{{"doubleSided", true}};
  leaf["extensions"][gltf.uses("KHR_materials_diffuse_transmission")]["diffuseTransmissionFactor"] = 0.25;
  gltf.add(ceiling_quad(1, vec3(0)), gltf.material(vec3(0.5F), 0, leaf));
  gltf.add(flipped(sphere(100)), gltf.material({0.4F, 0.6F, 0.9F}, 0,
                                               {{"extensions", {{gltf.uses("KHR_materials_unlit"), Json::object()}}}}));
  settings.sun = Sun{.lux = pi};
  bake_folder();
  for (const View kind : {View::lit, View::reference}) {
    view.view = kind;
    EXPECT_TRUE(near(look({0, 2, 0}, {0, 0, 0}), 0.75F * 0.5F));
    EXPECT_TRUE(near(look({0, -2, 0}, {0, 0, 0}), 0.25F));
    EXPECT_TRUE(near(look({0, 2, 0}, {5, 2, 0}), vec3(0.4F, 0.6F, 0.9F)));
  }
  view.scene = temp.path() / "input.gltf";
  look({0, 2, 0}, {0, 0, 0});
  EXPECT_THAT(unbuilt, testing::IsEmpty());

  // The automatic camera frames the leaf, which is grey, and not the dome.
  view = {.backend = view.backend, .width = 9, .height = 9};
  render(out, temp.path() / "picture.exr", view, quiet);
  EXPECT_TRUE(near(read_exr_colors(temp.path() / "picture.exr").at(4, 4), 0.75F * 0.5F));
}

}  // namespace
}  // namespace lightkiln::test
