#include <gtest/gtest.h>

#include "backend/shader_types.hpp"
#include "transport/sky_table.hpp"

namespace lightkiln {
namespace {

TEST(SkyTable, AHugeSkyIsReducedWithItsSunsEnergy) {
  const auto solid_angle = [](int y, int width, int height) {
    return (std::cos(shader::pi * y / height) - std::cos(shader::pi * (y + 1.0) / height)) * 2 * shader::pi / width;
  };
  Sky sky{vec3(2), Image<vec3>(3001, 1100, vec3(0))};
  sky.image.at(1234, 345) = vec3(1e6F);
  const SkyTable table = build_sky_table(sky);
  ASSERT_EQ(table.pixels.width, 2048);
  double energy = 0;
  double probability = 0;
  for (int y = 0; y < table.pixels.height; ++y) {
    for (int x = 0; x < table.pixels.width; ++x) {
      if (table.pixels.at(x, y).x > 0) energy += table.pixels.at(x, y).x * solid_angle(y, 2048, 1024);
      probability += table.pixels.at(x, y).w / (2048 * 1024);
    }
  }
  EXPECT_NEAR(energy / (2e6 * solid_angle(345, 3001, 1100)), 1, 1e-3);
  EXPECT_NEAR(probability, 1, 1e-5);
}

TEST(SkyTable, AnEvenSkyGetsNoLightSamples) {
  EXPECT_TRUE(build_sky_table({vec3(1), Image<vec3>(8, 4, vec3(3))}).cdf.empty());
}

}  // namespace
}  // namespace lightkiln
