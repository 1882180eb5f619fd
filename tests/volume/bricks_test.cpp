#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>

#include "support/air_view.hpp"
#include "support/shader_runner.hpp"
#include "volume/brick_budget.hpp"
#include "volume/grid.hpp"
#include "volume/textures.hpp"

namespace lightkiln::test {
namespace {

/// A hut and a lamp in a corner of 40 m of air.
Scene yard() {
  Scene scene = hut(0.05F, matte(vec3(0.5F)));
  add_lamp(scene, {25, 11, 5}, 200);
  add_sun(scene, 2, {1, -1, 0.3F});
  return scene;
}

Settings yard_settings() {
  Settings settings = volume_settings({-4, 0, -4, 36, 16, 12}, 0.5F, 48);
  settings.probes.tolerance = 0;
  return settings;
}

AirView bake_on_cpu(const Scene& scene, const Settings& settings) {
  return AirView(LitView(*open_device({.backend = Backend::cpu}), scene, settings));
}

TEST(Bricks, AreFinestAtGeometryAndLampsAndCoarseInOpenAir) {
  const AirView air = bake_on_cpu(yard(), yard_settings());
  EXPECT_EQ(air.level_at({1, 1, 0}), 0);
  EXPECT_EQ(air.level_at({25, 11, 6}), 0);
  EXPECT_EQ(air.level_at({0, 7, 0}), 1);
  EXPECT_EQ(air.level_at({0, 15, 11}), 2);
}

TEST(Bricks, BothLookupsAreContinuousAcrossBricksAndLevels) {
  const AirView air = bake_on_cpu(yard(), yard_settings());
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  int level_changes = 0;
  for (int i = 0; i < 20000; ++i) {
    dvec3 cells = dvec3{unit(random), unit(random), unit(random)} * dvec3(36, 12, 12) + 2.0;
    cells[i % 3] = 2 * std::round(cells[i % 3] / 2);
    const dvec3 step = 1e-5 * glm::dmat3(1)[i % 3];
    const dvec3 point = air.baked.grid.origin + cells;
    level_changes += air.level_at(point - step) != air.level_at(point + step) ? 1 : 0;
    const float ambient = air.volume.plain_at(point).sh[0].x;
    ASSERT_TRUE(near(air.at(point - step), air.at(point + step), 2e-3F));
    // To within the rounding of a border probe to eight bits.
    ASSERT_TRUE(near(air.plain_at(point - step), air.plain_at(point + step), 0.01F, 0.02F * ambient + 1e-4F));
  }
  EXPECT_GT(level_changes, 500);
}

TEST(Bricks, TheBudgetDropsTheFinestFarthestFromGeometryFirst) {
  Settings settings = yard_settings();
  settings.probes.memory_mb = 0.5F;
  const AirView air = bake_on_cpu(yard(), settings);
  EXPECT_GT(air.baked.dropped.over_budget, 0);
  EXPECT_EQ(air.level_at({1, 1, 0}), 0);
  EXPECT_EQ(air.level_at({25, 11, 6}), 1);
  const VolumeTextures textures = Volume(std::make_shared<ResidentVolume>(air.volume)).textures();
  std::size_t bytes = textures.sun.value_or(SunTextures{}).map.bytes.size();
  for (const auto* texture :
       {&textures.indirection, &textures.ambient, &textures.detail, &textures.placement, &textures.visibility})
    bytes += texture->bytes.size();
  EXPECT_NEAR(static_cast<double>(bytes) / megabyte, 0.47, 0.03);
  EXPECT_EQ(textures.ambient.bytes.size() + textures.detail.bytes.size(),
            32 * volume_of(to_vec3(textures.ambient.size)));
}

TEST(Bricks, APlanKeepsTheMostVisitedAndThoseThatMustStay) {
  BakedVolume volume{.grid = {.extent = vec3(16)}};
  std::vector<PlannedBrick> bricks{{{ivec3(0), 2}}, {{ivec3(0), 1}}};
  for (int x = 0; x < 4; ++x) bricks.push_back({{{x, 0, 0}, 0}});
  bricks[3].forced = true;
  // Room for four of the six.
  const VolumePlan plan{volume.grid,
                        4.5 * static_cast<double>(brick_bytes(volume.detail_layers, false)),
                        {{brick_key(bricks[1]), 4}, {brick_key(bricks[2]), 1}, {brick_key(bricks[5]), 3}}};
  drop_before_survey(plan, {}, volume, bricks);
  std::vector<std::pair<int, int>> kept(bricks.size());
  std::ranges::transform(bricks, kept.begin(),
                         [](const Brick& brick) { return std::pair(brick.level, brick.corner.x); });
  using testing::Pair;
  EXPECT_THAT(kept, testing::UnorderedElementsAre(Pair(2, 0), Pair(1, 0), Pair(0, 1), Pair(0, 3)));
  EXPECT_EQ(volume.dropped.unvisited, 2);
  EXPECT_EQ(volume.dropped.over_budget, 0);
}

TEST(Bricks, ThoseThatTheirParentPredictsAreDroppedUnlessForced) {
  Scene scene;
  add(scene, ground(500));
  add_sun(scene);
  Settings settings = volume_settings({0, 0, 0, 8, 8, 8});
  settings.density_volumes["kept"] = {.bounds = Box{0, 0, 0, 2, 2, 2}, .coarsest_level = 0};
  const AirView air = bake_on_cpu(scene, settings);
  EXPECT_EQ(air.baked.dropped.predicted, 15);
  EXPECT_EQ(air.level_at({1, 1, 1}), 0);
  EXPECT_TRUE(near(air.at({5, 0.5, 5}), 1));
}

TEST(Bricks, ADimRoomKeepsItsDetailAndANearlyBlackOneDoesNot) {
  for (const auto& [candela, is_fine] : {std::pair(1e-2F, true), std::pair(1e-9F, false)}) {
    Scene scene;
    add(scene, ground(500));
    add(scene, box({-1, 1, -1}, {9, 9, 9}, true));
    add(scene, box({-1.1F, 0.9F, -1.1F}, vec3(9.1F)));
    add_sun(scene, 1, {1, -1, 0});
    add_lamp(scene, {4.2F, 5.2F, 4.2F}, candela);
    const AirView air = bake_on_cpu(scene, volume_settings({-8, 0, 0, 8, 8, 8}));
    EXPECT_EQ(air.level_at({4.5, 5, 4.5}) == 0, is_fine) << candela;
  }
}

TEST(Bricks, ConvexVolumesForceAndForbidLevelsAndImportanceVolumesAddUp) {
  Settings settings = yard_settings();
  settings.density_volumes["wedge"] = {
      .bounds = Box{8, 0, 0, 16, 8, 4}, .planes = {{1, -1, 0, -9}}, .coarsest_level = 0};
  settings.density_volumes["lamp"] = {.planes = {{1, 0, 0, -18}}, .finest_level = 1};
  const AirView air = bake_on_cpu(yard(), settings);
  EXPECT_EQ(air.level_at({15, 1, 1}), 0);
  EXPECT_EQ(air.level_at({9, 7, 1}), 1);
  EXPECT_EQ(air.level_at({25, 11, 6}), 1);

  settings = yard_settings();
  settings.probes.bounds = {{-4, 0, -4, 0, 4, 4}, {20, 8, 0, 28, 16, 8}};
  const AirView two = bake_on_cpu(yard(), settings);
  EXPECT_EQ(two.level_at({-1, 1, 0}), 0);
  EXPECT_EQ(two.level_at({25, 11, 6}), 0);
  EXPECT_EQ(two.level_at({1, 1, 0}), 1);
}

TEST(Bricks, AnImpossibleGridIsRefusedWithAnEstimate) {
  using testing::HasSubstr;
  EXPECT_THAT(
      [] {
        choose_grid({.cell = 0.01F, .bounds = {{0, 0, 0, 1000, 100, 1000}}}, {});
      },
      testing::ThrowsMessage<Error>(testing::AllOf(HasSubstr("1.56e12 bricks"), HasSubstr("--volume-cell 0.5"))));
}

class VolumeShader : public testing::TestWithParam<bool> {};
INSTANTIATE_TEST_SUITE_P(, VolumeShader, testing::Bool());

TEST_P(VolumeShader, AgreesWithTheLibraryOnVulkanDriversWithOrWithoutTheSunApart) {
  const bool with_sun = GetParam();
  AirView air = bake_on_cpu(yard(), yard_settings());
  if (!with_sun) air.volume = ResidentVolume(air.baked.grid, air.baked.parts, air.baked.detail_layers);
  const Volume volume(std::make_shared<ResidentVolume>(air.volume));
  const VolumeTextures all = volume.textures();
  const SunTextures sun = all.sun.value_or(SunTextures{});
  std::vector<Sampled> textures;
  for (const auto* texture : {&all.indirection, &all.placement, &all.visibility, with_sun ? &sun.ambient : &all.ambient,
                              with_sun ? &sun.detail : &all.detail})
    textures.push_back({texture->vk_format, to_vec3(texture->size), texture->bytes, textures.size() > 2});
  std::string declarations;
  if (with_sun) {
    textures.push_back({sun.map.vk_format, to_vec3(sun.map.size), sun.map.bytes, false});
    declarations = fmt::format(R"(#define LK_SUN
      layout(binding = 6) uniform usampler2D lk_sun_map;
      const vec3 lk_sun_direction = vec3({}), lk_sun_lux = vec3({});
      const mat4x3 lk_sun_to_map = mat4x3({});)",
                               fmt::join(sun.direction, ","), fmt::join(sun.lux, ","), fmt::join(sun.to_map, ","));
  }
  const std::string source =
      fmt::format(R"(
    layout(binding = 1) uniform usampler3D lk_indirection;
    layout(binding = 2) uniform usampler3D lk_placement;
    layout(binding = 3) uniform sampler3D lk_visibility;
    layout(binding = 4) uniform sampler3D lk_ambient;
    layout(binding = 5) uniform sampler3D lk_detail;
    const vec3 lk_origin = vec3({}), lk_extent = vec3({});
    const float lk_cell = {}, lk_scale = {};
    {}
    #include "lightkiln_volume.glsl"
    vec4 run(vec4 p) {{
      LkProbe probe = lk_object_probe(p.xyz - 0.5, p.xyz + 0.5);
      const vec3 n = vec3(0.48, 0.6, -0.64);
      return vec4(lk_diffuse(probe, n).r, lk_scattered(probe, n, 0.5).g, lk_diffuse(lk_plain_probe(p.xyz), n).b, probe.sky.y + probe.sky.w);
    }})",
                  fmt::join(all.origin, ","), fmt::join(all.extent, ","), all.cell, all.scale, declarations);

  std::mt19937 random(2);
  std::uniform_real_distribution<float> unit(-1, 1);
  std::vector<vec4> points;
  // Round the hut, where every fallback is needed, and far and wide.
  for (int i = 0; i < 4000; ++i)
    points.emplace_back(
        vec3{unit(random), unit(random) + 1, unit(random)} * (i % 2 == 0 ? vec3(1.2F) : vec3(40, 9, 14)), 0);
  for (const char* driver : {static_cast<const char*>(nullptr), swiftshader_icd}) {
    const std::vector<vec4> got = run_shader(source, textures, points, driver).value_or(std::vector<vec4>{});
    ASSERT_EQ(got.size(), points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const dvec3 p(points[i]);
      const Probe probe = volume.for_object(to_box({p - 0.5, p + 0.5}));
      const Direction n{0.48F, 0.6F, -0.64F};
      const Probe plain = volume.plain_at(to_array(p));
      const float slack = 0.02F * std::max(probe.moments[0][0], plain.moments[0][0]) + 2e-3F;
      ASSERT_TRUE(
          near(got[i], vec3(probe.diffuse(n)[0], probe.scattered(n, 0.5F)[1], plain.diffuse(n)[2]), 0.01F, slack))
          << p.x << " " << p.y << " " << p.z;
      ASSERT_NEAR(got[i].w, probe.sky[1] + probe.sun, 0.02);
    }
  }
}

}  // namespace
}  // namespace lightkiln::test
