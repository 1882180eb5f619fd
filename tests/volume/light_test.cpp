#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "support/air_view.hpp"

namespace lightkiln::test {
namespace {

class VolumeLight : public Airing {};
INSTANTIATE_TEST_SUITE_P(, VolumeLight, all_targets, target_name);
class VolumeLeaks : public Airing {};
INSTANTIATE_TEST_SUITE_P(, VolumeLeaks, both_backends, target_name);

TEST_P(VolumeLight, AGlowingBoxSumsItsBouncesRightIntoItsCorners) {
  Scene scene;
  add(scene, box(vec3(-1), vec3(1), true), matte({0.2F, 0.4F, 0.6F}, 1));
  const AirView air = bake_air(scene, volume_settings({-1, -1, -1, 1, 1, 1}, 0.5F, 1536, 2));
  for (const dvec3& point : {dvec3(0), dvec3(0.95), dvec3(-1, 0.3, -1), dvec3(9, 0, 0)}) {
    for (const vec3& normal : axes) {
      EXPECT_TRUE(near(air.at(point, normal), vec3(1.24F, 1.56F, 1.96F), 0.06F));
      EXPECT_TRUE(near(air.plain_at(point, normal), vec3(1.24F, 1.56F, 1.96F), 0.06F));
    }
  }
}

TEST_P(VolumeLight, HoldsTheSkysBentNormalTheSunsShadowAndStationaryMasks) {
  Scene scene;
  add(scene, ground(500));
  add(scene, overhead(1, {-1.2F, 60, 0}));
  scene.sky.color = vec3(1);
  Light& sun = add_sun(scene);
  sun.mobility = Mobility::stationary;
  sun.channel = 0;
  const AirView air = bake_air(scene, volume_settings({-2, 0, -2, 2, 2, 2}));
  const ProbeLight shaded = air.volume.at({-1, 1, 0});
  EXPECT_LT(distance(shaded.sky, vec4(0, 0.5F, 0, 0)), 0.06F);
  EXPECT_EQ(shaded.mask, vec4(0, 1, 1, 1));
  EXPECT_NEAR(air.volume.at({1, 1, 0}).sky.w, 1, 1e-5);
  for (const vec3& normal : axes) EXPECT_TRUE(near(air.at({1, 1, 0}, normal), (1 + normal.y) / 2, 0, 0.03F));
  // The upper half of the sphere, through a phase function whose first band is g.
  EXPECT_TRUE(near(scattered(shaded.sh, up, 0.4F), 0.5F + 0.75F * 0.4F));
}

TEST_P(VolumeLeaks, AThinWallHoldsAtAnyAngleUpToTheCornersOfTheRoom) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> unit(-1, 1);
  for (int turn = 0; turn < (GetParam() == Target::cpu ? 40 : 2); ++turn) {
    const dvec3 axis = turn % 2 == 0 ? dvec3(up) : dvec3{unit(random), unit(random), unit(random)};
    const dmat4 matrix = rotate(translate(dmat4(1), dvec3(0.3 * unit(random))), 3 * unit(random), normalize(axis));
    Scene scene = hut(0.05F, turn % 3 == 0 ? two_sided(black()) : black());
    transform(scene, matrix);
    const AirView air = bake_air(scene, volume_settings({-3.6, -3.6, -3.6, 3.6, 3.6, 3.6}, 0.6F, 192));
    float brightest = 0;
    float darkest = 1;
    for (int i = 0; i < 3000; ++i) {
      // Most are pressed against a wall, an edge or a corner.
      const dvec3 inside = clamp(1.6 * dvec3{unit(random), unit(random), unit(random)}, -0.97, 0.97) + dvec3(0, 1, 0);
      brightest = std::max(brightest, air.volume.at(transform_point(matrix, inside)).sh[0].x);
      darkest =
          std::min(darkest, air.at(transform_point(matrix, {inside.x, 2.08, inside.z}), matrix * glm::dvec4(up, 0)).x);
    }
    EXPECT_LT(brightest, 0.01) << "turn " << turn;
    EXPECT_GT(darkest, 0.75) << "turn " << turn;
  }
}

TEST_P(VolumeLeaks, BuriedProbesAreMovedOrRefilledAndBuriedBricksDropped) {
  Scene scene;
  add(scene, box({-3.4F, -9, -3.4F}, {3.4F, 9, 3.4F}));
  scene.sky.color = vec3(1);
  const AirView air = bake_air(scene, volume_settings({-5, -1, -5, 5, 1, 5}));
  EXPECT_GT(air.baked.dropped.buried, 0);
  for (const vec3& normal : {vec3(1, 0, 0), vec3(0, 0, -1)}) {
    EXPECT_TRUE(near(air.at(3.41F * normal, normal), 1, 0.06F));
    EXPECT_TRUE(near(air.plain_at(3.41F * normal, normal), 1, 0.06F));
  }
}

TEST_P(VolumeLight, AProbeInAWallLeavesByItsSideThoughTheFloorUnderItIsNearer) {
  for (const double height : {0.0, 0.03, 0.06}) {
    Scene scene;
    add(scene, ground(4.3F));
    add(scene, box({-0.11F, 0, -3.7F}, {0.12F, 2, 3.9F}));
    scene.sky.color = vec3(1);
    const AirView air = bake_air(scene, volume_settings({-1, height, -3, 1, height + 1, 3}, 0.5F, 6));
    int in_the_wall = 0;
    for (ProbeSite probe : air.baked.kept.probes) {
      const dvec3 place = probe.position(air.baked.grid);
      probe.placement.offset = {};
      const dvec3 start = probe.position(air.baked.grid);
      if (probe.level > 0 || length(dvec2(start) - dvec2(0, height)) > 0.01 || std::abs(start.z) > 3.01) continue;
      ++in_the_wall;
      EXPECT_TRUE(place.y > 0 && std::abs(place.x) > 0.11) << height << " " << start.z;
    }
    EXPECT_EQ(in_the_wall, 13);
  }
}

TEST_P(VolumeLeaks, ProbesInAFloorComeUpThroughARug) {
  for (const float thickness : {0.004F, 0.02F, 0.05F}) {
    for (const double height : {-0.003, -0.02, -0.05}) {
      Scene scene;
      add(scene, box({-4.3F, -0.2F, -4.1F}, {4.2F, 0, 4.4F}));
      add(scene, box({-2.71F, 0, -2.7F}, {2.62F, thickness, 2.9F}));
      scene.sky.color = vec3(1);
      const AirView air = bake_air(scene, volume_settings({-1, height, -1, 1, height + 1, 1}, 0.5F, 192));
      // The plain lookup reads whatever is round it, so a probe under the floor would darken it.
      for (const double x : {-1.0, -0.5, 0.0, 0.5, 1.0})
        EXPECT_TRUE(near(air.plain_at({x, 0.1, x}, up), 1, 0.1F)) << thickness << " " << height << " " << x;
    }
  }
}

TEST_P(VolumeLeaks, AHutOfOneSheetStaysDark) {
  Scene scene;
  add(scene, box(vec3(-1.1F), vec3(1.1F)), two_sided(black()));
  scene.sky.color = vec3(1);
  const AirView air = bake_air(scene, volume_settings({-2, -2, -2, 2, 2, 2}, 0.5F, 96));
  for (const dvec3& point : {dvec3(0), dvec3(1.0, 0, 0), dvec3(0.95)}) EXPECT_TRUE(near(air.at(point), 0));
}

TEST(Smoothing, CuresRingingByDegreesAndLeavesOtherProbesAlone) {
  Harmonics sun;
  for (std::uint32_t k = 0; k < 9; ++k) sun[k] = vec3(shader::sh_polynomial(k, up) / 4);
  const auto lowest = [&](float amount) {
    Harmonics sh = sun;
    smooth_ringing(sh, amount);
    EXPECT_EQ(sh[0], sun[0]);
    float least = 1;
    for (int degrees = 0; degrees <= 180; ++degrees) {
      const float angle = glm::radians(static_cast<float>(degrees));
      least = std::min(least, convolve(sh, {std::sin(angle), std::cos(angle), 0}, 2.F / 3, 0.25F).x);
    }
    return least;
  };
  EXPECT_NEAR(lowest(0), (1 - 0.625 - 8. / 15) / 4, 1e-4);
  EXPECT_NEAR(lowest(0.5F), -0.015, 0.008);
  EXPECT_NEAR(lowest(1), 0, 2e-3);
  EXPECT_EQ(diffuse(sun, normalize(vec3(1, -0.6F, 0))), vec3(0));

  Harmonics soft{vec3(1), vec3(0.3F)};
  smooth_ringing(soft, 1);
  EXPECT_EQ(soft[1], vec3(0.3F));
}

}  // namespace
}  // namespace lightkiln::test
