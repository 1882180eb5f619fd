#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

/// A point, its normal, and the light wanted there.
struct Probe {
  vec3 point;
  vec3 normal;
  float light;
};

/// Each fault must stay away however the scene is turned, since that moves every texel against every wall.
class Artefacts : public Baking {
 protected:
  using Check = std::function<void(const std::function<vec3(vec3, vec3)>& light_at)>;

  void at_any_angle(const Scene& scene, const Settings& settings, const Check& check) {
    std::mt19937 random(3);
    std::normal_distribution<double> normal;
    for (int turn = 0; turn < (GetParam() == Target::cpu ? 12 : 2); ++turn) {
      const dvec3 axis{normal(random), normal(random), normal(random)};
      const dmat4 matrix = rotate(dmat4(1), turn == 0 ? 0 : 3 * normal(random), normalize(axis));
      Scene turned = scene;
      transform(turned, matrix);
      const LitView view = bake_scene(turned, settings);
      SCOPED_TRACE(testing::Message() << "turn " << turn);
      check([&](vec3 point, vec3 facing) {
        return view.at(matrix * glm::dvec4(point, 1), matrix * glm::dvec4(facing, 0));
      });
    }
  }

  void expect_probes(const Scene& scene, const Settings& settings, const std::vector<Probe>& probes, float relative,
                     float absolute) {
    at_any_angle(scene, settings, [&](const auto& light_at) {
      for (const auto& [point, normal, light] : probes) {
        EXPECT_TRUE(near(light_at(point, normal), light, relative, absolute))
            << point.x << " " << point.y << " " << point.z;
      }
    });
  }

  /// Calls `check` with a scene of a sunlit floor that is turned against whatever is then put on it.
  static void on_turned_floors(const std::function<void(Scene)>& check) {
    for (const double angle : {0.0, 0.3, 0.785}) {
      Scene scene;
      add(scene, ground(2.5F), matte(vec3(0.5F)));
      transform(scene, rotate(translate(dmat4(1), dvec3(angle / 9, 0, 0)), angle, dvec3(up)));
      add_sun(scene);
      SCOPED_TRACE(testing::Message() << "floor turned by " << angle);
      check(scene);
    }
  }
};
INSTANTIATE_TEST_SUITE_P(, Artefacts, both_backends, target_name);

/// Along the four sides of a square on the floor, corners included.
std::vector<Probe> around_square(float half, float light) {
  std::vector<Probe> probes;
  for (const float along : {-1.F, -0.73F, -0.2F, 0.11F, 0.6F}) {
    for (const vec2& side : {vec2(along, 1), vec2(1, -along), vec2(-along, -1), vec2(-1, along)}) {
      probes.push_back({vec3(side.x, 0, side.y) * half, up, light});
    }
  }
  return probes;
}

/// A sealed room, 2 m across inside, whose walls stand in a floor that runs on under them.
void add_hut(Scene& scene, float wall, const Material& material) {
  const float o = 1 + wall;
  add(scene, box({-o, -0.1F, -o}, {-1, 2, o}), material);
  add(scene, box({1, -0.1F, -o}, {o, 2, o}), material);
  add(scene, box({-o, -0.1F, -o}, {o, 2, -1}), material);
  add(scene, box({-o, -0.1F, 1}, {o, 2, o}), material);
  add(scene, box({-o, 2, -o}, {o, 2 + wall, o}), material);
}

TEST_P(Artefacts, NoLightGetsIntoASealedRoom) {
  Scene scene;
  add(scene, box(vec3(-1), vec3(1), true), two_sided(matte(vec3(0.8F))));
  add_sun(scene, 1000, {1, -2, 0.5F});
  scene.sky.color = vec3(100);
  std::vector<Probe> probes = around_square(0.999F, 0);
  for (Probe& probe : probes) probe.point.y = -1;
  expect_probes(scene, quick_settings(64), probes, 0, 1e-6F);
}

TEST_P(Artefacts, NoHaloRoundASunkBoxOrARug) {
  for (const Material& material : {black(), two_sided(black())}) {
    for (const auto& [bottom, top] : {std::pair{-0.2F, 0.6F}, {0.F, 0.6F}, {0.002F, 0.6F}, {0.001F, 0.006F}}) {
      if (GetParam() != Target::cpu && (bottom >= 0 || !material.double_sided)) continue;
      SCOPED_TRACE(testing::Message() << "from " << bottom << " to " << top);
      on_turned_floors([&, low = bottom, high = top](Scene scene) {
        add(scene, box({-0.47F, low, -0.47F}, {0.47F, high, 0.47F}), material);
        expect_probes(scene, quick_settings(16, 1), around_square(0.48F, 1), 0.03F, 0);
      });
    }
  }
}

TEST_P(Artefacts, NoLightUnderAThickWallAndNoShadowOutsideIt) {
  on_turned_floors([this](Scene scene) {
    add_hut(scene, 0.4F, two_sided(black()));
    std::vector<Probe> probes = around_square(0.99F, 0);
    std::ranges::copy(around_square(1.41F, 1), std::back_inserter(probes));
    expect_probes(scene, quick_settings(16, 2), probes, 0.05F, 0.002F);
  });
}

TEST_P(Artefacts, NoLightUnderAWallThinnerThanATexelNorInTheCache) {
  on_turned_floors([this](Scene scene) {
    add_hut(scene, 0.02F, matte(vec3(0.8F)));
    std::vector<Probe> probes = around_square(0.99F, 0);
    for (const vec3& normal : axes) probes.push_back({up - normal, normal, 0});
    expect_probes(scene, quick_settings(32, 3), probes, 0, 0.002F);
  });
}

TEST_P(Artefacts, TheFloorBehindACurtainKeepsItsOwnLight) {
  const Soup curtain = quad({0, 1, 0}, {1.5F, 0, 0}, {0, 1, 0});
  Scene scene;
  add(scene, ground());
  add(scene, curtain, two_sided(black()));
  scene.sky.color = vec3(1);
  std::vector<Probe> probes;
  for (const float z : {-1.F, -0.2F, -0.05F, 0.2F})
    probes.push_back({{0, 0, z}, up, 1 - form_factor({0, 0, z}, up, curtain)});
  expect_probes(scene, quick_settings(128, 0), probes, 0.04F, 0.002F);
}

TEST_P(Artefacts, ALitHutOfOneSheetIsNotTakenForASolid) {
  Scene scene;
  add(scene, ground());
  add(scene, box({-1, -0.1F, -1}, {1, 2, 1}), two_sided(black()));
  add_sun(scene);
  add_lamp(scene, {0, 1, 0}, 4);
  std::vector<Probe> probes = around_square(0.8F, 0);
  for (Probe& probe : probes) probe.light = lamp_light(probe.point, {0, 1, 0}, 4);
  expect_probes(scene, quick_settings(32, 0), probes, 0.03F, 0);
}

TEST_P(Artefacts, SeparateTilesAgreeAlongEdgesAndTJunctions) {
  const Soup lamp = overhead(1, {0.3F, 1.5F, 0.2F});
  Scene scene;
  add(scene, lamp, black(5));
  add(scene, ground(1, {-1, 0, 0}));
  for (const vec2& center : {vec2(0.5F, -0.5F), vec2(0.5F, 0.5F)}) add(scene, ground(0.5F, {center.x, 0, center.y}));
  scene.instances.back().density_scale = 1.4F;
  at_any_angle(scene, quick_settings(16, 0, 6), [&](const auto& light_at) {
    for (const float along : {0.03F, 0.27F, 0.5F, 0.81F, 0.97F}) {
      EXPECT_TRUE(near(light_at({-1e-3F, 0, along}, up), light_at({1e-3F, 0, along}, up), 0.005F, 0));
      EXPECT_TRUE(near(light_at({-1e-3F, 0, -along}, up), light_at({1e-3F, 0, -along}, up), 0.005F, 0));
      EXPECT_TRUE(near(light_at({along, 0, -1e-3F}, up), light_at({along, 0, 1e-3F}, up), 0.005F, 0));
      EXPECT_TRUE(near(light_at({0.01F, 0, along}, up), 5 * form_factor({0.01F, 0, along}, up, lamp), 0.08F));
    }
  });
}

TEST_P(Artefacts, SeamsThatRunIntoPitchDarkLeaveTheOthersStitched) {
  Scene scene;
  add_lamp(scene, {0.3F, 0.4F, 0.2F}, 4);
  scene.lights.back().range = 3;
  for (int i = 0; i < 8; ++i) {
    const vec3 middle(0, 0, 10 * i);
    for (const float x : {-1.F, 1.F}) add(scene, ground(1, middle + vec3(x, 0, 0)));
    scene.instances.back().density_scale = 1.4F;
    if (i > 0) add(scene, overhead(0.3F + 0.05F * static_cast<float>(i), middle + up * 0.1F), black());
  }
  add_sun(scene);
  scene.sky.color = vec3(1e-14F);
  at_any_angle(scene, quick_settings(16, 0, 6), [&](const auto& light_at) {
    for (const float along : {-0.6F, -0.27F, 0.5F, 0.81F})
      EXPECT_TRUE(near(light_at({-1e-3F, 0, along}, up), light_at({1e-3F, 0, along}, up), 0.01F, 0)) << along;
  });
}

TEST_P(Artefacts, TilesThatMeetUnderAWallAreNotStitched) {
  Scene scene;
  add(scene, ground(1.01F));
  add(scene, ground(1.01F, {2.02F, 0, 0}));
  add_hut(scene, 0.02F, black());
  add_sun(scene, 1000 * pi);
  expect_probes(scene, quick_settings(16, 1), {{{0.99F, 0, 0.3F}, up, 0}, {{1.03F, 0, 0.3F}, up, 1000}}, 0.03F, 0.002F);
}

TEST_P(Artefacts, BrightChartsStayOutOfDarkOnes) {
  Scene scene;
  std::vector<Probe> probes;
  for (int i = 0; i < 12; ++i) {
    const vec3 center(i, 0, 0);
    add(scene, ground(0.15F, center));
    if (i % 2 == 1) add(scene, overhead(0.4F, center + up * 0.2F));
    for (const float d : {-0.149F, 0.149F}) probes.push_back({center + vec3(d, 0, d), up, i % 2 == 1 ? 0.F : 1000.F});
  }
  add_sun(scene, 1000 * pi);
  expect_probes(scene, quick_settings(16, 1, 16), probes, 0.01F, 0.002F);
}

TEST_P(Artefacts, ALowPolyCylinderHasASmoothTerminatorAndNoBlobBesideASlab) {
  const auto ring = [](float step) { return vec3(std::cos(step * pi / 4), std::sin(step * pi / 4), 0); };
  Soup soup;
  std::vector<vec3> normals;
  for (int i = 0; i < 8; ++i) {
    for (const vec2& corner : {vec2(0, -1), vec2(1, -1), vec2(1, 1), vec2(0, -1), vec2(1, 1), vec2(0, 1)}) {
      normals.push_back(ring(static_cast<float>((i + static_cast<int>(corner.x)) % 8)));
      soup.push_back(normals.back() + vec3(0, 0, corner.y));
    }
  }
  Scene scene;
  add(scene, soup).normals = normals;
  // The sun is 8 degrees below the plane of the first facet, whose upper part still faces it by its normals.
  const vec3 sun = ring((22.5F + 98) / 45);
  add_sun(scene, pi, -sun);
  std::vector<Probe> probes;
  for (const float t : {0.75F, 0.85F}) {
    const vec3 point = mix(ring(0), ring(1), t);
    probes.push_back({point, ring(0.5F), dot(normalize(point), sun)});
  }
  expect_probes(scene, quick_settings(16, 0, 24), probes, 0.03F, 0.01F);

  // Now the sun grazes that facet, and a slab stands between the facet and the smooth surface, clear of the light.
  const vec3 outward = ring(0.5F);
  const vec3 middle = mix(ring(0), ring(1), 0.5F);
  add(scene, quad(middle + outward * 0.09F, ring(2.5F) * 0.15F, {0, 0, 1}));
  add(scene, quad(middle + outward * 0.5F + ring(2.5F) * 0.15F, outward * 0.41F, {0, 0, 1}));
  scene.lights[0].direction = -ring((22.5F + 83) / 45);
  expect_probes(scene, quick_settings(16, 0, 24), {{middle, outward, std::cos(83 * pi / 180)}}, 0.03F, 0.01F);
}

}  // namespace
}  // namespace lightkiln::test
