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

  Denoiser() : links_(side * side, {shader::none, shader::none, shader::none, shader::none}) {
    for (std::uint32_t i = 0; i < side * side; ++i) {
      sites_.push_back({vec3(i % side, 0, i / side), 1, {0, 1, 0}});
      if (i % (side / 2) != 0) connect(links_, i - 1, 0, i, 0);
      if (i >= side) connect(links_, i - side, 1, i, 1);
    }
  }

  /// The first term is light, and the others are its moments.
  [[nodiscard]] std::vector<std::vector<vec4>> filter(const std::vector<std::vector<vec4>>& terms) const {
    const auto device = open();
    const Texels texels{.device = *device,
                        .texels = device->allocate_filled(buffer::texels, sites_.size(), 0),
                        .sites = device->upload(buffer::texel_sites, sites_)};
    Layer layer;
    for (const std::vector<vec4>& term : terms) layer.terms.push_back(device->upload(buffer::target_term, term));
    denoise(texels, device->upload(buffer::links, links_), {{layer}});
    std::vector<std::vector<vec4>> filtered;
    for (const Term& term : layer.terms) filtered.push_back(device->download(term).to_vector());
    return filtered;
  }

  /// Light of 1 on the left and 1.2 on the right, in noise that is larger than the step.
  void add_noise() {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> noise(-0.6F, 0.6F);
    for (std::uint32_t i = 0; i < side * side; ++i)
      light[i] = {vec3((i % side < side / 2 ? 1 : 1.2F) + noise(random)), 0.12F};
  }

  std::vector<vec4> light = std::vector<vec4>(side * side);

 private:
  std::vector<shader::TexelSite> sites_;
  std::vector<Links> links_;
};
INSTANTIATE_TEST_SUITE_P(, Denoiser, both_backends, target_name);

TEST_P(Denoiser, RemovesNoiseButNotThroughAWall) {
  add_noise();
  const std::vector<vec4> result = filter({light})[0];

  float squares = 0;
  for (std::uint32_t i = 0; i < side * side; ++i)
    squares += shader::square(result[i].x - (i % side < side / 2 ? 1 : 1.2F));
  EXPECT_LT(std::sqrt(squares / (side * side)), std::sqrt(0.12F) / 8);

  for (std::uint32_t i = 0; i < side * side; ++i) light[i] += vec4(vec3(i % side < side / 2 ? 0 : 0.1F), 0);
  const std::vector<vec4> changed = filter({light})[0];
  for (std::uint32_t y = 0; y < side; ++y) EXPECT_EQ(changed[y * side + side / 2 - 1], result[y * side + side / 2 - 1]);
}

TEST_P(Denoiser, SpreadsAFireflyAndKeepsItsEnergy) {
  for (vec4& texel : light) texel = {vec3(1), 1e-4F};
  // One sample of many carried it all, so its variance is its square.
  light[40 * side + 20] = {vec3(101), 1e4F};
  const std::vector<vec4> result = filter({light})[0];
  EXPECT_LT(std::ranges::max(result, {}, [](const vec3& value) { return value.x; }).x, 4);
  EXPECT_NEAR(std::accumulate(
                  result.begin(), result.end(), dvec3(0),
                  [](dvec3 sum, vec3 value) {
                    return sum + dvec3(value);
                  }).x -
                  side * side,
              100, 0.5);
}

TEST_P(Denoiser, FiltersMomentsAsItDoesTheirLight) {
  add_noise();
  std::vector<vec4> moment;
  for (const vec4& value : light) moment.push_back(value * -0.5F);
  const std::vector<std::vector<vec4>> result = filter({light, moment});
  for (std::uint32_t i = 0; i < side * side; ++i) ASSERT_NEAR(result[1][i].x, result[0][i].x * -0.5F, 1e-4F);
}

}  // namespace
}  // namespace lightkiln::test
