#include <glm/gtc/matrix_transform.hpp>

#include "core/parallel.hpp"
#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class Shapes : public Baking {};
INSTANTIATE_TEST_SUITE_P(, Shapes, all_targets, target_name);

TEST_P(Shapes, AThinGapCastsItsShadowAtAnyScaleAndDistance) {
  for (const auto& [size, away] : {std::pair{1e-3, 0.0}, {1e3, 0.0}, {1.0, 1e5}}) {
    Scene scene;
    add(scene, ground());
    add(scene, ground(0.5F, {0, 0.02F, 0}));
    add_sun(scene);
    const dvec3 center(away, 0, -away);
    transform(scene, scale(translate(dmat4(1), center), dvec3(size)));
    const LitView view = bake_scene(scene, quick_settings(16, 1, static_cast<float>(8 / size)));
    EXPECT_TRUE(near(view.at(center), 0));
    EXPECT_TRUE(near(view.at(center + dvec3(size, 0, size)), 1));
    EXPECT_TRUE(near(view.at(center + dvec3(0, 0.02 * size, 0)), 1));
  }
}

TEST_P(Shapes, SliversAreLit) {
  Scene scene;
  Soup slivers;
  for (int i = 0; i < 10; ++i) {
    const Soup one = quad({0.113F * static_cast<float>(i), 0, 0}, {0, 0, 1}, {2e-4F, 0, 0});
    slivers.insert(slivers.end(), one.begin(), one.end());
  }
  add(scene, slivers);
  add_lamp(scene, {0, 2, 0}, 10);
  const LitView view = bake_scene(scene, quick_settings(16, 0));
  for (int i = 0; i < 10; ++i) {
    const vec3 point(0.113F * static_cast<float>(i), 0, 0.2F);
    EXPECT_TRUE(near(view.at(point), lamp_light(point, {0, 2, 0}, 10)));
  }
}

TEST_P(Shapes, AMirroredLampStillFacesDownOverManyPages) {
  Scene scene;
  add(scene, ground());
  add(scene, overhead(0.3F, {1, 1, 0}), black(20));
  transform(scene, scale(dmat4(1), dvec3(-1, 1, 1)));
  Settings settings = quick_settings(64, 0, 16);
  settings.atlas_size = 32;
  const LitView view = bake_scene(scene, settings);
  EXPECT_GT(view.lit.lightmaps.pages.size(), 3);
  for (const vec3& p : {vec3(0), vec3(-1, 0, 0), vec3(-1.5F, 0, 1)}) {
    EXPECT_TRUE(near(view.at(p), 20 * form_factor(p, up, overhead(0.3F, {-1, 1, 0}))));
  }
}

TEST_P(Shapes, TheSameSeedGivesTheSameBytesAtAnyThreadCountAndBatchSize) {
  Scene scene;
  add(scene, ground(), matte(vec3(0.7F)));
  add(scene, ground(1), matte(vec3(0.2F)));  // Coincident, so that rays tie.
  add(scene, box({-0.5F, -0.1F, -0.5F}, {0.4F, 0.7F, 0.3F}), two_sided(matte(vec3(0.6F))));
  add_lamp(scene, {1, 1, 1}, 3);
  scene.sky.color = vec3(1);
  const auto pixels = [&](int threads, int memory_mb, std::uint32_t seed) {
    Settings settings = quick_settings(32, 3, 12);
    settings.seed = seed;
    std::vector<vec3> result;
    with_threads(threads, [&] {
      result = LitView(*open({.threads = threads, .memory_mb = memory_mb}), scene, settings)
                   .lit.lightmaps.pages[0]
                   .light.pixels;
    });
    return result;
  };
  const std::vector<vec3> first = pixels(1, 32, 7);
  EXPECT_TRUE(first == pixels(4, 0, 7));
  EXPECT_FALSE(first == pixels(4, 0, 8));
}

}  // namespace
}  // namespace lightkiln::test
