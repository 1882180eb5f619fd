#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "atlas/placed_triangles.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

class Texels : public Baking {};
INSTANTIATE_TEST_SUITE_P(, Texels, both_backends, target_name);

Settings following_light(int samples = 16) {
  Settings settings = quick_settings(samples, 0);
  settings.texels_per_meter.reset();
  settings.atlas_size = 256;
  return settings;
}

LitView bake_on_cpu(const Scene& scene, const Settings& settings) {
  return {*open_device({.backend = Backend::cpu}), scene, settings};
}

/// A table top on 400 m of ground, whose shadow is the square of 2 m about the origin.
Scene table_on_ground() {
  Scene scene;
  add(scene, ground(200, {7, 0, -3}));
  add(scene, box({-1, 0.7F, -1}, {1, 0.75F, 1}));
  add_sun(scene);
  return scene;
}

/// Within 10 cm of its edges, where an even page has texels of nearly 2 m.
void expect_table_shadow(const std::function<vec3(const dvec3&)>& light) {
  for (const vec3& out : {axes[0], axes[2], axes[3], axes[5]}) {
    EXPECT_TRUE(near(light(0.9F * out), 0, 0, 0.05F));
    EXPECT_TRUE(near(light(1.1F * out), 1, 0.05F));
  }
}

double pixels_of(const Atlas& atlas) {
  double pixels = 0;
  for (const auto& page : atlas.pages) pixels += static_cast<double>(page.pixels.size());
  return pixels;
}

TEST_P(Texels, EachSideOfAWallIsRightUpToItAtAnyThicknessAndAngle) {
  std::mt19937 random(14);
  std::uniform_real_distribution<float> unit(0, 1);
  for (int turn = 0; turn < (GetParam() == Target::cpu ? 24 : 3); ++turn) {
    // In texels of 12.5 cm: a sheet, and then up to four.
    const float half = turn % 6 == 0 ? 0 : 0.25F * std::pow(unit(random), 3.F) + 0.001F;
    SCOPED_TRACE(testing::Message() << "turn " << turn << ", half a thickness of " << half);
    Scene scene;
    add(scene, ground(3));
    const Soup face = quad({0, 1, 0}, {5, 0, 0}, {0, 1.1F, 0});
    add(scene, half == 0 ? face + flipped(face) : box({-5, -0.1F, -half}, {5, 2.1F, half}));
    // Every other one leans away from the lamp, by up to 45 degrees.
    scene.instances[1].to_world[1].z = turn % 2 == 0 ? 0 : -unit(random);
    const vec3 lamp(0, 1.5F, 1.5F);
    add_lamp(scene, lamp, 10);
    scene.instances[0].to_world =
        rotate(translate(dmat4(1), dvec3(0, 0, 0.3 * unit(random))), 6.0 * unit(random), dvec3(up));
    const dmat4 pose =
        rotate(translate(dmat4(1), dvec3(40 * unit(random))), 3.0 * unit(random), dvec3(1, unit(random), 0.5));
    transform(scene, pose);

    const LitView view = bake_scene(scene, quick_settings(16, 0));
    const auto at = [&](const vec3& point) { return view.at(transform_point(pose, point), pose * glm::dvec4(up, 0)); };
    for (float x = -1.5F; x < 1.5F; x += 0.137F) {
      const vec3 lit(x, 0, half + 0.005F);
      ASSERT_TRUE(near(at(lit), lamp_light(lit, lamp, 10), 0.15F)) << x;
      ASSERT_TRUE(near(at({x, 0, -half - 0.005F}), 0)) << x;
    }
  }
}

TEST(WallCuts, ServeEveryCopyOfAFloorAndLeaveNoSeamInADoorway) {
  Scene scene;
  add(scene, ground(2));
  scene.instances.push_back(scene.instances[0]);
  scene.instances[1].to_world[3].x = 10;
  add(scene, box({-2, 0, 0.3F}, {0.5F, 2, 0.32F}) + box({10.7F, 0, -2}, {10.72F, 2, 2}));
  add_lamp(scene, {0, 1, 1.5F}, 10);
  add_lamp(scene, {10, 1, 0}, 0.01F);
  const LitView view = bake_on_cpu(scene, quick_settings(16, 0));
  EXPECT_EQ(view.lit.atlas.placements[0].charted_mesh, view.lit.atlas.placements[1].charted_mesh);
  EXPECT_TRUE(near(view.at({-1, 0, 0.33}), lamp_light({-1, 0, 0.33F}, {0, 1, 1.5F}, 10), 0.1F));
  EXPECT_TRUE(near(view.at({-1, 0, 0.29}), 0));
  EXPECT_TRUE(near(view.at({10.69, 0, 0}),
                   lamp_light({10.69F, 0, 0}, {10, 1, 0}, 0.01F) + lamp_light({10.69F, 0, 0}, {0, 1, 1.5F}, 10), 0.1F,
                   0));
  EXPECT_TRUE(near(view.at({10.73, 0, 0}), 0, 0, 1e-5F));
  EXPECT_TRUE(near(view.at({1.5, 0, 0.3099}), view.at({1.5, 0, 0.3101}), 0.005F, 0));
}

TEST(WallCuts, LeaveWholeTheFacesThatLieBackToBackWithAnotherMeshs) {
  Scene scene;
  add(scene, ground(2));
  add(scene, flipped(ground(2)));
  add(scene, box({-3, -1, 0.3F}, {3, 1, 0.32F}));
  add_sun(scene);
  const Atlas atlas = bake_on_cpu(scene, quick_settings(1, 0)).lit.atlas;
  EXPECT_EQ(atlas.meshes[0].triangles.size(), 2);
  EXPECT_EQ(atlas.meshes[1].triangles.size(), 2);
}

TEST(WallCuts, AddNoVertexToASkinnedMesh) {
  for (const bool is_skinned : {false, true}) {
    Scene scene;
    add(scene, ground(2));
    add(scene, box({-3, -1, 0.3F}, {3, 1, 0.32F}));
    add_sun(scene);
    scene.meshes[0].is_skinned = is_skinned;
    EXPECT_EQ(bake_on_cpu(scene, quick_settings(1, 0)).lit.atlas.meshes[0].triangles.size() == 2, is_skinned);
  }
}

TEST_P(Texels, GoToAShadowOnWideGroundAndShowNoStepAnywhere) {
  Scene scene = table_on_ground();
  const LitView view = bake_scene(scene, following_light());
  ASSERT_EQ(view.lit.atlas.pages.size(), 1);
  EXPECT_EQ(count_overlaps(view.lit.atlas, placed_triangles(scene, view.lit.atlas)), 0);
  EXPECT_GT(view.lit.atlas.density_range.y, 100 * view.lit.atlas.density_range.x);
  expect_table_shadow([&](const dvec3& point) { return view.at(point); });
  for (double x = 1.2; x < 190; x *= 1.2) EXPECT_TRUE(near(view.at({x, 0, 0.3 * x}), 1, 0.01F)) << x;
}

TEST(FollowingLight, SmoothLightRunsOnAcrossTheRegionsOfOneFace) {
  Scene scene;
  add(scene, ground(20));
  add(scene, box({-3, 0, -3}, {-2.5F, 0.5F, -2.5F}));
  add_lamp(scene, {1, 1.5F, 0}, 10);
  const LitView view = bake_on_cpu(scene, following_light());
  EXPECT_GT(view.lit.atlas.meshes[0].chart_count, 4);
  for (float x = 0; x < 19; x += 0.07F) {
    const vec3 point(x, 0, 0.2F * x);
    ASSERT_TRUE(near(view.at(point), lamp_light(point, {1, 1.5F, 0}, 10), 0.04F, 0)) << x;
  }
}

TEST(FollowingLight, ServesTheShadowmaskAndADimGroup) {
  Scene scene = table_on_ground();
  scene.sky.color = vec3(1000);
  scene.lights[0].group = "moon";
  const LitView groups = bake_on_cpu(scene, following_light());
  expect_table_shadow(
      [&](const dvec3& at) { return groups.read([](const LightmapPage& page) { return page.groups[1]; }, at); });

  scene = table_on_ground();
  scene.lights[0].mobility = Mobility::stationary;
  scene.lights[0].channel = 0;
  const LitView masked = bake_on_cpu(scene, following_light());
  expect_table_shadow([&](const dvec3& at) { return masked.plane_at(plane_mask_0, at); });
}

TEST(FollowingLight, EvenLightAndUnseenFacesTakeLittleOfThePage) {
  Scene scene;
  add(scene, ground(10));
  add_sun(scene);
  const Atlas even = bake_on_cpu(scene, following_light()).lit.atlas;
  EXPECT_LT(pixels_of(even), 256 * 256 / 16);
  EXPECT_EQ(even.fit, BudgetFit::ample);

  scene = {};
  add(scene, room());
  add(scene, box({-1, 0.5F, -1}, {1, 1.7F, 1}));
  add(scene, box({-0.9F, 0.6F, -0.9F}, {0.9F, 1.6F, 0.9F}));
  add_lamp(scene, {1.5F, 2, 1.5F}, 10);
  const Atlas atlas = bake_on_cpu(scene, following_light()).lit.atlas;
  std::array<double, 3> texels{};
  for (const PlacedTriangle& triangle : placed_triangles(scene, atlas))
    texels[triangle.chart < atlas.placements[1].first_chart   ? 0
           : triangle.chart < atlas.placements[2].first_chart ? 1
                                                              : 2] += triangle.signed_texels();
  EXPECT_LT(texels[2], texels[1] / 8);
}

TEST(FollowingLight, ADensityScaleStillMultipliesTheDensity) {
  Scene scene;
  add(scene, ground(6));
  for (const float x : {-3.F, 3.F}) add(scene, box({x - 1, 0, -1}, {x + 1, 2, 1}));
  scene.instances[2].density_scale = 2;
  scene.sky.color = vec3(1);
  const Atlas atlas = bake_on_cpu(scene, following_light(1)).lit.atlas;
  dvec2 texels(0);
  for (const PlacedTriangle& triangle : placed_triangles(scene, atlas)) {
    if (triangle.chart >= atlas.placements[1].first_chart)
      texels[triangle.chart < atlas.placements[2].first_chart ? 0 : 1] += triangle.signed_texels();
  }
  EXPECT_NEAR(std::sqrt(texels.y / texels.x), 2, 0.3);
}

TEST(FollowingLight, FineTexelsSoftenAnEdgeAndKeepItsLight) {
  Scene scene;
  add(scene, ground(0.5F));
  add(scene, overhead(2, {2.0013F, 0.2F, 0}));
  scene.instances[1].receive_lightmap = false;
  add_sun(scene);
  const LitView view = bake_on_cpu(scene, quick_settings(128, 0, 100));
  float sum = 0;
  for (int i = -100; i < 100; ++i) sum += view.at({0.0013 + (i + 0.5) * 5e-4, 0, 0}).x / 200;
  EXPECT_NEAR(sum, 0.5, 0.01);
  // A texel's box and the filter alone end 1.5 texels from the edge, and here within 0.9.
  EXPECT_GT(view.at({0.0113, 0, 0}).x, 0.03);
  EXPECT_EQ(view.at({0.03, 0, 0}).x, 0);
}

class Budget : public FolderBake {
 protected:
  Budget() {
    gltf.add(floor_quad(20));
    for (int i = 0; i < 9; ++i)
      gltf.add(box(vec3(4 * (i % 3), 0, 4 * (i / 3)), vec3(4 * (i % 3) + 1, 2, 4 * (i / 3) + 1)));
    settings = {.backend = Backend::cpu,
                .samples = 1,
                .bounces = 0,
                .atlas_size = 128,
                .sun = Sun{{1, -1, 0.3F}, 3},
                .volume = false};
  }

  double pixels() {
    summary = bake_folder();
    double sum = 0;
    for (const PageSize& page : summary.pages) sum += page.width * page.height;
    return sum;
  }

  Summary summary;
};

TEST_F(Budget, OfPagesIsFilledAndKeptWithAnyBlocks) {
  for (const int pages : {1, 3}) {
    for (const char* format : {"rgb9e5", "bc6h"}) {
      settings.lightmap_pages = pages;
      settings.encode.formats = {format};
      EXPECT_GT(pixels(), 0.75 * pages * 128 * 128);
      EXPECT_EQ(summary.pages.size(), pages);
    }
  }
  const std::array<float, 2> range = read_summary(out).density_range.value_or(std::array{0.F, 0.F});
  EXPECT_LT(range[0], summary.settings.texels_per_meter);
  EXPECT_GT(range[1], summary.settings.texels_per_meter);
}

TEST_F(Budget, OfMegabytesCountsTheFormatAndEveryLayer) {
  settings.lightmap_memory_mb = 1.F / 16;
  EXPECT_THAT(8 * pixels(), testing::AllOf(testing::Le(65536), testing::Gt(49152)));
  settings.encode.formats = {"bc6h"};
  settings.ao = 1;
  EXPECT_THAT((1 + 1) * pixels(), testing::AllOf(testing::Le(65536), testing::Gt(49152)));
}

TEST_F(Budget, ThatCannotHoldTheChartsIsWarnedOfAndOneBesideADensityRefused) {
  settings.lightmap_memory_mb = 0.001F;
  pixels();
  EXPECT_THAT(summary.warnings, testing::Contains(testing::HasSubstr("do not fit the budget")));
  settings.texels_per_meter = 4;
  EXPECT_THAT([&] { pixels(); }, testing::ThrowsMessage<Error>(testing::HasSubstr("--texels-per-meter")));
}

}  // namespace
}  // namespace lightkiln::test
