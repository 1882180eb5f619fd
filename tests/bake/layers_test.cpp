#include "output/page_files.hpp"
#include "scene/lighting/shadow_channels.hpp"
#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class Layers : public Baking {
 protected:
  Layers() { add(scene, ground()); }
  [[nodiscard]] LitView bake_it() { return bake_scene(scene, settings); }

  Scene scene;
  Settings settings = quick_settings(128, 0);
};
INSTANTIATE_TEST_SUITE_P(, Layers, both_backends, target_name);

TEST_P(Layers, StationaryLightsGiveTheirShadowsAndShareChannelsWhereTheyDoNotMeet) {
  add(scene, overhead(0.25F, {-1.2F, 0.5F, 0}));
  add_sun(scene, 1, {0, -1, 2});
  for (const float x : {-1.2F, 1.2F}) add_lamp(scene, {x, 0.9F, 0}, 1).range = 1.15F;
  for (Light& light : scene.lights) light.mobility = Mobility::stationary;
  Observer quiet;
  assign_shadow_channels(scene.lights, quiet);
  const LitView view = bake_it();
  EXPECT_EQ(view.at({1, 0, 0}), vec3(0));
  EXPECT_TRUE(near(view.plane_at(plane_mask_0, {-1.2, 0, 1}), 0));
  EXPECT_TRUE(near(view.plane_at(plane_mask_0, {-1.2, 0, 0}), 1));
  EXPECT_TRUE(near(view.plane_at(plane_mask_0 + 1, {-1.2, 0, 0}), 0));
  EXPECT_TRUE(near(view.plane_at(plane_mask_0 + 1, {1.2, 0, 0}), 1));
  EXPECT_TRUE(view.lit.lightmaps.pages[0].planes[plane_mask_0 + 2].pixels.empty());
}

TEST_P(Layers, DirectionalMapsReturnTheFlatLightAtTheBakedNormalAndLeanToTheLight) {
  add_sun(scene, 1, {-3, -4, 0}).intensity = {pi, 0, 0};
  scene.sky.color = {0, 0, 1};
  settings.directional = Directional::both;
  const LitView view = bake_it();
  const LightmapPage& page = view.lit.lightmaps.pages[0];
  const std::size_t texel = page.light.index(page.light.width / 2, page.light.height / 2);
  const auto [l0, x, y, z] = linear_harmonics(page, texel);
  EXPECT_TRUE(near(l0 + y, page.light.pixels[texel], 1e-3F));
  // Half of the sun's vector in red; in blue, the sky's (1 + y) / 2.
  EXPECT_LT(distance(vec3(x.x, y.x, z.x), vec3(0.3F, 0.4F, 0)), 0.01F);
  EXPECT_LT(distance(vec4(l0.z, x.z, y.z, z.z), vec4(0.5F, 0, 0.5F, 0)), 0.03F);

  const vec4 stored =
      dominant_direction(page.planes[plane_toward].pixels[texel], page.planes[plane_normal].pixels[texel]);
  EXPECT_NEAR((dot(up, vec3(stored) - 0.5F) + 0.5F) / stored.w, 1, 0.004);
  const vec3 mean = (0.2126F * 0.8F * vec3(0.6F, 0.8F, 0) + 0.0722F * vec3(0, 2.F / 3, 0)) / (0.2126F * 0.8F + 0.0722F);
  EXPECT_LT(distance(2.F * vec3(stored) - 1.F, mean), 0.02F);
}

TEST_P(Layers, DirectionalMapsAreSmoothUnderAnEvenSky) {
  scene.sky.color = vec3(1);
  settings.directional = Directional::both;
  const LitView view = bake_it();
  const LightmapPage& page = view.lit.lightmaps.pages[0];
  for (int i = 4; i < page.light.width - 4; ++i) {
    const auto [l0, x, y, z] = linear_harmonics(page, page.light.index(i, page.light.height / 2));
    EXPECT_LT(distance(vec4(l0.z, x.z, y.z, z.z), vec4(0.5F, 0, 0.5F, 0)), 0.015F) << i;
  }
}

TEST_P(Layers, ANormalMapTiltsTheBakedNormal) {
  // U runs along +Z and V along +X, so red tilts to +Z and green to -X.
  scene.materials[0].normal_texture = add_texture(scene, 2, {{204, 128, 230, 255}, {128, 204, 230, 255}});
  add_sun(scene, 1, {0, -4, -3}).intensity = {pi, 0, 0};
  add_sun(scene, 1, {3, -4, 0}).intensity = {0, pi, 0};
  const LitView view = bake_it();
  EXPECT_TRUE(near(view.at({0, 0, -1}), vec3(1, 0.64F, 0)));
  EXPECT_TRUE(near(view.at({0, 0, 1}), vec3(0.64F, 1, 0)));
}

TEST_P(Layers, OcclusionAndBentNormalsLookOnlyAsFarAsAsked) {
  add(scene, quad({-1.5F, 1, 0}, {0, 1, 0}, {0, 0, 2}));
  settings.ao = 1;
  settings.bent_normals = true;
  const LitView view = bake_it();
  // Within 1 m, a wall 0.5 m away covers a cap whose shadow on the unit disc is a segment.
  const float hidden = (std::acos(0.5F) - 0.5F * std::sqrt(0.75F)) / pi;
  EXPECT_TRUE(near(view.plane_at(plane_open, {-1, 0, 0}), 1 - hidden, 0.02F));
  EXPECT_TRUE(near(view.plane_at(plane_open, {0, 0, 0}), 1, 0.005F));
  EXPECT_NEAR(view.plane_at(plane_bent, {-1, 0, 0}).x, 2 * std::pow(0.75F, 1.5F) / (3 * pi) / (1 - hidden), 0.015);
}

TEST_P(Layers, GroupsHoldTheirOwnLightAndSumToTheWhole) {
  const Soup panel = overhead(0.3F, {1, 1, 1});
  Material neon = black(5);
  neon.group = "neon";
  add(scene, panel, neon);
  add_lamp(scene, {-1, 1, -1}, 3).group = "lamp";
  scene.sky.color = vec3(0.5F);
  const LitView view = bake_it();
  const auto group = [&](std::size_t k, const vec3& p) {
    return view.read([&](const LightmapPage& page) { return page.groups.at(k); }, p);
  };
  const vec3 p(0.6F, 0, 0.5F);
  EXPECT_TRUE(near(group(0, p), 0.5F * (1 - form_factor(p, up, panel))));
  EXPECT_TRUE(near(group(1, p), lamp_light(p, {-1, 1, -1}, 3)));
  EXPECT_TRUE(near(group(2, p), 5 * form_factor(p, up, panel)));
  const LightmapPage& page = view.lit.lightmaps.pages[0];
  for (std::size_t i = 0; i < page.light.pixels.size(); ++i)
    ASSERT_TRUE(near(page.groups[0].pixels[i] + page.groups[1].pixels[i] + page.groups[2].pixels[i],
                     page.light.pixels[i], 1e-6F, 0));
}

TEST_P(Layers, ANodeCanCastNoShadowTakeNoLightmapOrBounceNothing) {
  const Soup sheet = overhead(0.5F, {0, 1, 0});
  add(scene, sheet, matte(vec3(0.8F)));
  add_sun(scene, 1).intensity = {pi, 0, 0};
  scene.instances[0].cast_shadows = false;
  add_sun(scene, 1, up).intensity = {0, pi, 0};
  settings.bounces = 1;
  settings.samples = 512;
  // Red comes down onto the sheet, and green up through the floor, to bounce back off the sheet.
  const float bounce = form_factor(vec3(0), up, sheet);
  const auto under = [&] { return bake_it().at({0, 0, 0}); };
  EXPECT_TRUE(near(under(), vec3(0, 0.8F * bounce, 0), 0.05F));
  scene.instances[1].cast_shadows = false;
  EXPECT_TRUE(near(under(), vec3(1, 0.8F * bounce, 0), 0.05F));
  scene.instances[1].cast_shadows = true;
  scene.instances[1].receive_lightmap = false;
  scene.materials[1].bounce_albedo = vec3(0.4F);
  EXPECT_EQ(bake_it().lit.atlas.placements.size(), 1);
  EXPECT_TRUE(near(under(), vec3(0, 0.4F * bounce, 0), 0.05F));
  scene.instances[1].contribute_bounces = false;
  EXPECT_TRUE(near(under(), 0));
}

TEST_P(Layers, LevelsOfDetailDoNotShadowEachOtherAndOnlyTheFinestShadowsTheRest) {
  add(scene, ground(0.5F, {0, 1, 0}));
  scene.instances.back().last_lod = false;
  add(scene, ground(1, {0, 1.2F, 0}));
  scene.instances.back().lod = 1;
  add(scene, ground(0.2F, {0.7F, 2, 0.7F}));
  add_sun(scene);
  const LitView view = bake_it();
  EXPECT_TRUE(near(view.at({0, 1, 0}), 1));
  EXPECT_TRUE(near(view.at({0, 1.2, 0}), 1));
  EXPECT_TRUE(near(view.at({0.7, 1.2, 0.7}), 0));
  EXPECT_TRUE(near(view.at({0, 0, 0}), 0));
  EXPECT_TRUE(near(view.at({-0.8, 0, 0}), 1));
}

TEST_P(Layers, TheBlurIsAGaussianInMetresThatStaysOnItsSurface) {
  add(scene, quad({-1, 1, 0}, {1, 0, 0}, {0, 0, 2}));
  add_sun(scene);
  settings.blur = 0.3F;
  for (const float density : {8.F, 20.F}) {
    settings.texels_per_meter = density;
    const LitView view = bake_it();
    for (const float x : {-0.6F, -0.3F, 0.F, 0.3F})
      EXPECT_TRUE(near(view.at({x, 0, 0}), std::erfc(-x / 0.3F / std::sqrt(2.F)) / 2, 0, 0.025F)) << x;
    EXPECT_EQ(view.at({-0.01, 1, 0}, -up), vec3(0));
  }
}

}  // namespace
}  // namespace lightkiln::test
