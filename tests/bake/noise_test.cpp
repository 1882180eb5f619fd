#include "support/lit_view.hpp"

namespace lightkiln::test {
namespace {

class Noise : public Baking {};
INSTANTIATE_TEST_SUITE_P(, Noise, both_backends, target_name);

/// A white room with a table, lit through a skylight.
Scene skylit_room(float exposure = 1) {
  Scene scene;
  const Material plaster = matte({0.8F, 0.7F, 0.6F});
  Soup walls = box({-1.5F, 0, -1.5F}, {1.5F, 2, 1.5F}, true);
  walls.erase(walls.begin() + 6, walls.begin() + 12);
  add(scene, walls, plaster);
  add(scene, quad({-0.4F, 2, 0}, {1.1F, 0, 0}, {0, 0, 1.5F}), plaster);
  add(scene, box({-1, 0.4F, -0.5F}, {0, 0.5F, 0.5F}), matte({0.2F, 0.4F, 0.7F}));
  add_sun(scene, 10 * exposure, {-0.4F, -1, 0.2F});
  scene.sky.color = vec3(2 * exposure);
  return scene;
}

struct Difference {
  float error = 0;   ///< Mean relative.
  float energy = 0;  ///< The ratio of the sums.
};

Difference compare(const Image<vec3>& got, const LitView& wanted, float scale = 1) {
  const Image<std::uint32_t>& owners = wanted.lit.atlas.pages[0];
  glm::dvec4 sums(0);
  for (std::size_t i = 0; i < owners.pixels.size(); ++i) {
    if (owners.pixels[i] == no_index) continue;
    const float a = shader::luminance(got.pixels[i]) / scale;
    const float b = shader::luminance(wanted.lit.lightmaps.pages[0].light.pixels[i]);
    sums += glm::dvec4(std::abs(a - b) / b, 1, a, b);
  }
  return {static_cast<float>(sums.x / sums.y), static_cast<float>(sums.z / sums.w)};
}

Difference compare(const LitView& got, const LitView& wanted, float scale = 1) {
  return compare(got.lit.lightmaps.pages[0].light, wanted, scale);
}

Settings raw(int samples) {
  Settings settings = quick_settings(samples, 4, 6);
  settings.denoise = false;
  return settings;
}

TEST_P(Noise, TheDefaultAgreesWithTheUnbiasedReferenceAndTheDenoiserKeepsItsEnergy) {
  Settings unbiased = raw(8192);
  unbiased.quality = Quality::reference;
  const LitView reference(*open_device({.backend = Backend::cpu}), skylit_room(), unbiased);
  unbiased.samples = 128;
  const Difference plain = compare(bake_scene(skylit_room(), unbiased), reference);
  const Difference noisy = compare(bake_scene(skylit_room(), raw(128)), reference);
  const Difference denoised = compare(bake_scene(skylit_room(), quick_settings(128, 4, 6)), reference);
  EXPECT_NEAR(noisy.energy, 1, 0.01);
  EXPECT_NEAR(denoised.energy, 1, 0.01);
  // Without the cache, both bakes trace the same paths, so only the denoiser can move the energy.
  Settings filtered = unbiased;
  filtered.samples = unbiased.samples = 48;
  filtered.denoise = true;
  EXPECT_NEAR(compare(bake_scene(skylit_room(), filtered), bake_scene(skylit_room(), unbiased)).energy, 1, 0.002);
  EXPECT_LT(noisy.error, 0.75 * plain.error);
  EXPECT_LT(denoised.error, 0.75 * noisy.error);
  // The reference's own noise is about 0.01 of this.
  EXPECT_LT(compare(bake_scene(skylit_room(), quick_settings(512, 4, 6)), reference).error, 0.02);
}

TEST_P(Noise, ThePictureIsTheSameAtAnyExposure) {
  // A power of two scales every float exactly.
  const Difference difference = compare(bake_scene(skylit_room(131072), quick_settings(32)),
                                        bake_scene(skylit_room(), quick_settings(32)), 131072);
  EXPECT_LT(difference.error, 1e-4);
}

/// The room under some of five groups: two suns round a third, two lamps a thousand times dimmer than the rest, the
/// sky, and a panel with a lamp.
Scene room_lit_by(std::string_view groups) {
  Scene scene = skylit_room();
  scene.lights.clear();
  add_sun(scene, 10, {-0.4F, -1, 0.2F}).group = "a";
  add_sun(scene, 6, {-0.1F, -1, -0.3F}).group = "b";
  add_sun(scene, 3, {-0.6F, -1, 0}).group = "a";
  add_lamp(scene, {1, 1, 1}, 0.002F).group = "c";
  add_lamp(scene, {-1, 1.5F, 0.8F}, 0.001F).group = "c";
  add_lamp(scene, {0.5F, 0.5F, -1}, 0.3F).group = "e";
  const auto is_on = [&](const std::string& group) { return groups.find(group) != std::string_view::npos; };
  std::erase_if(scene.lights, [&](const Light& light) { return !is_on(light.group); });
  scene.sky.group = "d";
  if (!is_on("d")) scene.sky.color = vec3(0);
  Material panel = black(is_on("e") ? 5 : 0);
  panel.group = "e";
  add(scene, overhead(0.3F, {-0.9F, 1.8F, 0}), panel);
  return scene;
}

TEST_P(Noise, LightGroupsThatSharePathsAreEachNearlyAsCleanAsAlone) {
  Settings unbiased = raw(2048);
  unbiased.quality = Quality::reference;
  const std::string names = "abcde";
  std::vector<LitView> references;
  std::vector<float> errors_alone;
  for (const char name : names) {
    const Scene scene = room_lit_by({&name, 1});
    references.emplace_back(*open_device({.backend = Backend::cpu}), scene, unbiased);
    errors_alone.push_back(compare(bake_scene(scene, quick_settings(128, 4, 6)), references.back()).error);
  }
  for (const std::string groups : {"abcd", "bcde", "abcde"}) {
    const LitView shared = bake_scene(room_lit_by(groups), quick_settings(128, 4, 6));
    for (std::size_t k = 0; k < groups.size(); ++k) {
      SCOPED_TRACE(groups[k] + (" of " + groups));
      const std::size_t own = names.find(groups[k]);
      const Difference difference = compare(shared.lit.lightmaps.pages[0].groups.at(k), references[own]);
      EXPECT_NEAR(difference.energy, 1, 0.02);
      EXPECT_LT(difference.error, 1.5 * errors_alone[own]);
    }
  }
}

TEST_P(Noise, FourLightGroupsTakeUnderTwiceTheRaysOfOne) {
  const auto rays_for = [](const Scene& scene) {
    const auto device = open();
    const LitView view(*device, scene, quick_settings(128, 4, 6));
    return device->take_usage().rays;
  };
  Scene as_one = room_lit_by("abcd");
  for (Light& light : as_one.lights) light.group = "d";
  EXPECT_LT(rays_for(room_lit_by("abcd")), 2 * rays_for(as_one));
}

TEST_P(Noise, EveryColourOfAPanelIsSampledWell) {
  Scene scene;
  add(scene, ground());
  Material panel = black(1);
  panel.emission_texture = add_texture(scene, 3, {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}});
  add(scene, overhead(1.5F, {0, 1, 0}), panel);
  Settings settings = quick_settings(256, 0, 16);
  settings.denoise = false;
  const LitView view = bake_scene(scene, settings);
  constexpr int count = 256;
  vec3 error(0);
  for (int i = 0; i < count; ++i) {
    const vec2 place = shader::sobol2(i, 1) - 0.5F;
    const vec3 p(place.x, 0, 3 * place.y);
    const auto stripe = [&](float x) { return form_factor(p, up, quad({x, 1, 0}, {0.5F, 0, 0}, {0, 0, 1.5F})); };
    error += abs(view.at(p) / vec3(stripe(-1), stripe(0), stripe(1)) - 1.F) / float{count};
  }
  EXPECT_LT(shader::max_component(error), 0.017);
}

TEST_P(Noise, AHardShadowStaysHardAmidNoise) {
  Scene scene;
  add(scene, ground());
  add(scene, quad({-1, 1, 0}, {1, 0, 0}, {0, 0, 2}));
  add_lamp(scene, {0, 3, 0}, 30);
  add_lamp(scene, {0, 4, 0}, 30);
  scene.sky.color = vec3(0.2F);
  const LitView view = bake_scene(scene, quick_settings(64, 0));
  const vec3 lit(0.2F, 0, 0);
  const auto sky = [](vec3 p) { return 0.2F * (1 - form_factor(p, up, quad({-1, 1, 0}, {1, 0, 0}, {0, 0, 2}))); };
  EXPECT_TRUE(near(view.at(-lit), sky(-lit), 0.06F));
  EXPECT_TRUE(near(view.at(lit), sky(lit) + lamp_light(lit, {0, 3, 0}, 30) + lamp_light(lit, {0, 4, 0}, 30)));
}

}  // namespace
}  // namespace lightkiln::test
