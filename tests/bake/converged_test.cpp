#include "support/air_view.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

class Converged : public Airing {};
INSTANTIATE_TEST_SUITE_P(, Converged, both_backends, target_name);

/// Walls of albedo a that emit 1 give 1 + a + a^2 and so on.
Scene glowing_box() {
  Scene scene;
  add(scene, box(vec3(-1), vec3(1), true), matte({0.5F, 0.8F, 0.9F}, 1));
  return scene;
}

TEST_P(Converged, ACountOfBouncesPastTheCachesLevelsIsExact) {
  const vec3 albedo(0.5F, 0.8F, 0.9F);
  EXPECT_TRUE(near(bake_scene(glowing_box(), quick_settings(64, 9, 4)).at({0, -1, 0}),
                   (1.F - pow(albedo, vec3(10))) / (1.F - albedo), 0.02F));
}

class Bounces : public FolderBake {
 protected:
  void add_room(float albedo) {
    const Json colour{{"baseColorFactor", {albedo, albedo, albedo, 1}}};
    gltf.add(box(vec3(-1), vec3(1), true),
             gltf.push("materials", {{"pbrMetallicRoughness", colour}, {"emissiveFactor", {1, 1, 1}}}));
    settings.bounces.reset();
    settings.texels_per_meter = 4;
  }
  [[nodiscard]] vec3 in_the_air() const { return to_vec3(Volume::load(out).at({0, 0, 0}).moments[0]); }
};

TEST_F(Bounces, EveryPresetHasAllTheLightWithOrWithoutLightmaps) {
  add_room(0.92F);
  for (const Quality quality : {Quality::draft, Quality::reference}) {
    for (const bool lightmaps : {true, false}) {
      settings.quality = quality;
      settings.lightmaps = lightmaps;
      EXPECT_THAT(bake_folder().findings, testing::Each(testing::Not(testing::HasSubstr("converged"))));
      EXPECT_TRUE(near(in_the_air(), 1 / (1 - 0.92F)));
    }
  }
}

TEST_F(Bounces, AClosedWhiteRoomEndsWithANote) {
  add_room(1);
  settings.samples = 8;
  const Summary summary = bake_folder();
  EXPECT_THAT(summary.findings, testing::Contains(testing::HasSubstr("has not converged after 256 bounces")));
  EXPECT_EQ(summary.settings.bounces, 256);
  EXPECT_TRUE(near(in_the_air(), 257, 0.05F));
}

}  // namespace
}  // namespace lightkiln::test
