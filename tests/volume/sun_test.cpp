#include <random>

#include "support/air_view.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

class VolumeSun : public Airing {};
INSTANTIATE_TEST_SUITE_P(, VolumeSun, all_targets, target_name);

const vec3 toward = normalize(vec3(0.3F, 1, -0.2F));

/// The point at a height whose way to the sun passes (x, 3, z).
dvec3 under(double x, double z, double height) { return dvec3(x, 3, z) - dvec3(toward) * ((3 - height) / toward.y); }

TEST_P(VolumeSun, IsExactForAnyNormalAndItsShadowIsFinerThanACell) {
  Scene scene;
  add(scene, ground(50));
  add(scene, quad({0.1F, 3, 0}, {0.1F, 0, 0}, {0, 0, 9}));
  add_sun(scene, 10 * pi, -toward);
  const AirView air = bake_air(scene, volume_settings({-3, 0, -2, 4, 4, 2}, 0.5F, 48));
  for (std::uint32_t k = 0; k < 32; ++k) {
    const vec3 normal = shader::spiral_direction(k, 32);
    const float full = 10 * std::max(dot(normal, toward), 0.F);
    // A plank of 20 cm, between the probes.
    EXPECT_TRUE(near(air.at(under(-0.08, 0, 1.2), normal), full, 0.01F));
    EXPECT_TRUE(near(air.at(under(0.1, 0, 1.2), normal), 0));
    EXPECT_TRUE(near(air.plain_at(under(0.28, 0, 1.2), normal), full, 0.01F));
    EXPECT_TRUE(near(air.at(under(0.1, 0, 3.1), normal), full, 0.01F));
  }
  EXPECT_TRUE(near(air.at(under(-1, 0, 0), toward), 10, 0.01F));
  // Henyey and Greenstein's peak.
  EXPECT_TRUE(near(air.volume.at(under(-1, 0, 2)).scattered(toward, 0.5F), 10.F / 4 * 1.5F / 0.25F, 0.01F));
  EXPECT_NEAR(air.volume.for_object({under(-0.3, -0.5, 1), under(0.1, 0.5, 1) + dvec3(0.2, 0, 0)}).sky.w, 0.5, 0.01);
}

TEST_P(VolumeSun, KeepsTheTintOfGlass) {
  Scene scene;
  add(scene, ground(50));
  Material glass = matte({1, 0.5F, 0.25F});
  glass.transmission = 1;
  add(scene, quad({2.5F, 3, 0}, {0.9F, 0, 0}, {0, 0, 9}), glass);
  add_sun(scene, 10 * pi, -toward);
  const AirView air = bake_air(scene, volume_settings({0, 0, -1, 4, 4, 1}, 0.5F, 48));
  EXPECT_TRUE(near(air.at(under(2.5, 0, 1.5), toward), vec3(10, 5, 2.5F), 0.12F));
  EXPECT_NEAR(air.volume.at(under(2.5, 0, 1.5)).sky.w, 0.25, 0.01);
  EXPECT_TRUE(near(air.at(under(2.5, 0, 3.9), toward), 10));
}

TEST(VolumeSunLeaks, DoesNotGetIntoAHutWithThinWalls) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> unit(-1, 1);
  for (int turn = 0; turn < 8; ++turn) {
    Scene scene = hut(0.02F);
    scene.sky.color = vec3(0);
    add_sun(scene, pi, turn == 0 ? -up : vec3(unit(random), -1, unit(random)));
    const AirView air(
        LitView(*open_device({.backend = Backend::cpu}), scene, volume_settings({-3, 0, -3, 3, 3, 3}, 0.6F, 48)));
    float brightest = 0;
    for (int i = 0; i < 3000; ++i) {
      const dvec3 inside = clamp(1.6 * dvec3{unit(random), unit(random), unit(random)}, -0.97, 0.97) + dvec3(0, 1, 0);
      brightest = std::max(brightest, air.at(inside).x);
    }
    EXPECT_LT(brightest, 0.02) << "turn " << turn;
  }
}

class SunFiles : public FolderBake {
 protected:
  SunFiles() {
    gltf.add(floor_quad(50));
    settings.lightmaps = false;
    settings.probes.bounds = {{0, 0, 0, 4, 2, 4}};
    settings.probes.smoothing = 0;
  }
  void write_manifest(const OrderedJson& manifest) const { std::ofstream(out / "manifest.json") << manifest; }
};

TEST_F(SunFiles, AReaderOfTheFirstFormatStillGetsTheWholeLight) {
  settings.sun = Sun{{0, -1, 0}, 4 * pi};
  bake_folder();
  const Probe probe = Volume::load(out).at({2, 1, 2});
  EXPECT_TRUE(near(to_vec3(probe.moments[0]), 1, 0.005F));
  EXPECT_TRUE(near(to_vec3(probe.diffuse({1, 0, 0})), 0));

  OrderedJson manifest = StoredBake(out).manifest;
  manifest["volume"].erase("sun");
  manifest["volume"].erase("sunless");
  write_manifest(manifest);
  const Probe old = Volume::load(out).at({2, 1, 2});
  for (std::size_t k = 0; k < 9; ++k)
    EXPECT_TRUE(near(to_vec3(old.moments[k]), to_vec3(probe.moments[k]), 0.01F, 0.01F));
  // Three bands give 3 / 32 of a sun at right angles to it.
  EXPECT_TRUE(near(to_vec3(old.diffuse({1, 0, 0})), 4 * 3.F / 32));
}

TEST_F(SunFiles, ItsGroupHasItApartAndNoOtherHasItAtAll) {
  settings.sun = Sun{{0, -1, 0}, pi};
  settings.sky = std::array{2.F, 2.F, 2.F};
  settings.sky_group = "clouds";
  settings.probes.chunk = 2;
  bake_folder();
  const auto light = [&](const std::optional<std::string>& group, const Direction& normal) {
    return to_vec3(Volume::load(out, {group, {}}).at({1, 0.5, 1}).diffuse(normal));
  };
  EXPECT_TRUE(near(light("default", {0, 1, 0}), 1, 0.005F));
  EXPECT_TRUE(near(light("default", {1, 0, 0}), 0));
  EXPECT_TRUE(near(light("clouds", {0, 1, 0}), 2, 0.05F));
  EXPECT_TRUE(near(light({}, {0, 1, 0}), 3, 0.05F));
}

TEST_F(SunFiles, TheDefaultGridGoesWhereThingsAreAndNotOverWideGround) {
  gltf = {};
  gltf.add(floor_quad(1000));
  for (const float x : {100.F, 106.F}) gltf.add(box({x, 0, -50}, {x + 4, 4, -44}));
  settings.probes = {.samples = 6};
  const Summary summary = bake_folder();
  const Bounds<dvec3> bounds = to_bounds(Volume::load(out).bounds());
  EXPECT_EQ(summary.settings.probes.cell, 0.5F);
  EXPECT_EQ(bounds.distance_to({98, 1, -52}) + bounds.distance_to({112, 1, -42}), 0);
  EXPECT_LT(length(bounds.size()), 80);
}

}  // namespace
}  // namespace lightkiln::test
