#include "lightmap/denoise.hpp"

#include <numeric>
#include <random>

#include "support/devices.hpp"

namespace lightkiln::test {
namespace {

/// A flat grid of texels, with a wall down its middle.
class Denoiser : public OnDevice {
 protected:
  static constexpr std::uint32_t side = 96;

  Denoiser() : links(side * side, uvec4(kernel::none)), light(side * side) {
    for (std::uint32_t i = 0; i < side * side; ++i) {
      map.texels.push_back({.middle = {vec3(i % side, 0, i / side), {0, 1, 0}}, .size = 1});
      if (i % (side / 2) != 0) connect(links, i - 1, 0, i, 0);
      if (i >= side) connect(links, i - side, 1, i, 1);
    }
  }

  /// Light of 1 on the left and 1.2 on the right, in noise that is larger than the step.
  void add_noise() {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> noise(-0.6F, 0.6F);
    for (std::uint32_t i = 0; i < side * side; ++i)
      light[i].gathered = {vec3((i % side < side / 2 ? 1 : 1.2F) + noise(random)), 0.12F};
  }

  TexelMap map;
  Links links;
  std::vector<ReceivedLight> light;
};
INSTANTIATE_TEST_SUITE_P(, Denoiser, both_backends, target_name);

TEST_P(Denoiser, RemovesNoiseButNotThroughAWall) {
  add_noise();
  const std::vector<vec3> result = denoise(*open(), map, links, light);

  float squares = 0;
  for (std::uint32_t i = 0; i < side * side; ++i)
    squares += kernel::square(result[i].x - (i % side < side / 2 ? 1 : 1.2F));
  EXPECT_LT(std::sqrt(squares / (side * side)), std::sqrt(0.12F) / 8);

  for (std::uint32_t i = 0; i < side * side; ++i) light[i].gathered.light += i % side < side / 2 ? 0 : 0.1F;
  const std::vector<vec3> changed = denoise(*open(), map, links, light);
  for (std::uint32_t y = 0; y < side; ++y) EXPECT_EQ(changed[y * side + side / 2 - 1], result[y * side + side / 2 - 1]);
}

TEST_P(Denoiser, SpreadsAFireflyAndKeepsItsEnergy) {
  for (ReceivedLight& texel : light) texel.gathered = {vec3(1), 1e-4F};
  // One sample of many carried it all, so its variance is its square.
  light[40 * side + 20].gathered = {vec3(101), 1e4F};
  const std::vector<vec3> result = denoise(*open(), map, links, light);
  EXPECT_LT(std::ranges::max(result, {}, [](const vec3& value) { return value.x; }).x, 4);
  EXPECT_NEAR(std::accumulate(
                  result.begin(), result.end(), dvec3(0),
                  [](dvec3 sum, vec3 value) {
                    return sum + dvec3(value);
                  }).x -
                  side * side,
              100, 0.5);
}

TEST_P(Denoiser, GivesTheSameInPieces) {
  add_noise();
  const auto device = open();
  EXPECT_TRUE(denoise(*device, map, links, light) == denoise(*device, map, links, light, {}, 1000));
}

}  // namespace
}  // namespace lightkiln::test
