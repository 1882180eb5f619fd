#include "encode/cube_map.hpp"

#include <gtest/gtest.h>

#include "core/shared_bytes.hpp"
#include "encode/floats.hpp"

namespace lightkiln::test {
namespace {

/// The table of the Vulkan specification, "Cube Map Face Selection", the other way round.
vec3 direction_of(std::size_t face, const ivec2& texel, int side) {
  const vec2 place = (vec2(texel) + 0.5F) / static_cast<float>(side) * 2.F - 1.F;
  const float s = place.x;
  const float t = place.y;
  return normalize(
      std::array<vec3, 6>{{{1, -t, -s}, {-1, -t, s}, {s, 1, t}, {s, -1, -t}, {s, -t, 1}, {-s, -t, -1}}}[face]);
}

template <class Visit>
void for_each_texel(CubeMap& cube, const Visit& visit) {
  for (std::size_t face = 0; face < cube.size(); ++face) {
    const int side = cube[face].width;
    for (int i = 0; i < side * side; ++i) visit(cube[face].pixels[i], direction_of(face, {i % side, i / side}, side));
  }
}

std::vector<CubeMap> prefiltered(const std::function<vec3(const vec3&)>& radiance) {
  CubeMap cube;
  cube.fill(Image<vec3>(64, 64));
  for_each_texel(cube, [&](vec3& texel, const vec3& direction) { texel = radiance(direction); });
  return prefilter(cube);
}

TEST(CubeMap, EachLevelShortensALinearLightByItsLobesMeanCosine) {
  std::vector<CubeMap> levels = prefiltered([](const vec3& direction) { return 1.F + direction; });
  ASSERT_EQ(levels.size(), 5);
  for (std::size_t level = 1; level < levels.size(); ++level) {
    // GGX's D at the half vector, times the cosine, over the hemisphere.
    const double alpha2 = std::pow(static_cast<double>(level) / 4, 4);
    dvec2 sums(0);
    for (int i = 0; i < 100000; ++i) {
      const double z = (i + 0.5) / 100000;
      sums += dvec2(z, 1) * z / std::pow((1 + z) / 2 * (alpha2 - 1) + 1, 2);
    }
    const auto mean_cosine = static_cast<float>(sums.x / sums.y);
    for_each_texel(levels[level], [&](const vec3& texel, const vec3& direction) {
      ASSERT_LT(distance(texel, 1.F + direction * mean_cosine), 0.04) << level;
    });
  }
}

TEST(CubeMap, TheRoughestLevelOfASmallLampIsItsCosine) {
  const vec3 toward = normalize(vec3(1, 2, -0.7F));
  std::vector<CubeMap> levels =
      prefiltered([&](const vec3& direction) { return vec3(dot(direction, toward) > 0.99F ? 50 : 0); });
  // A cap gives its radiance times the squared sine of its radius.
  const float peak = 50 * (1 - 0.99F * 0.99F);
  for_each_texel(levels.back(), [&](const vec3& texel, const vec3& direction) {
    EXPECT_NEAR(texel.x, peak * std::max(dot(direction, toward), 0.F), 0.12 * peak);
  });
}

TEST(CubeMap, Ktx2HoldsItLevelByLevelAndDdsFaceByFace) {
  std::vector<CubeMap> levels(2);
  for (int k = 0; k < 12; ++k) levels[k / 6][k % 6] = Image<vec3>(8 >> (k / 6), 8 >> (k / 6), vec3(2 * k));
  const GpuTexture texture = encode_cube_map(levels, Storage::rgb9e5, 2, Effort::fast);
  const Bytes ktx2 = write_ktx2(texture);
  const Bytes dds = write_dds(texture);
  const auto word = [](const Bytes& file, std::size_t at) { return load_unaligned<std::uint32_t>(&file.at(at)); };
  EXPECT_EQ(word(ktx2, 36), 6);
  EXPECT_EQ(word(dds, 112), 0xFE00);
  EXPECT_EQ(word(dds, 136), 4);
  for (int face = 0; face < 6; ++face) {
    EXPECT_EQ(from_rgb9e5(word(ktx2, word(ktx2, 80 + 24) + 64 * face)), vec3(6 + face));
    EXPECT_EQ(from_rgb9e5(word(dds, 148 + (256 + 64) * face + 256)), vec3(6 + face));
  }
}

}  // namespace
}  // namespace lightkiln::test
