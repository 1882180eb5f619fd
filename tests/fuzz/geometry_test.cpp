#include <gtest/gtest.h>

#include "fuzz/geometry_target.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln::test {
namespace {

/// How many of the first seeds `check` made something of. It may refuse the others as bad input.
std::size_t count_fruitful(std::size_t seeds, std::size_t (*check)(std::string_view)) {
  std::size_t fruitful = 0;
  std::size_t index = 0;
  for (const std::string& seed : geometry_seeds(seeds)) {
    SCOPED_TRACE(index++);
    try {
      fruitful += check(seed) > 0 ? 1 : 0;
    } catch (const Error& error) {
      EXPECT_EQ(error.failure(), Failure::input) << error.what();
    } catch (const std::logic_error& fault) {
      ADD_FAILURE() << fault.what();
    }
  }
  return fruitful;
}

TEST(AwkwardGeometry, GetsASoundAtlas) { EXPECT_GT(count_fruitful(1000, unwrap_and_check), 800); }

TEST(AwkwardGeometry, DoubledSliversFarFromTheOriginShareNoChart) {
  // Halving them rounds their midpoints, which hides the second sheet from the chart's outline.
  Scene scene;
  scene.meshes.push_back({.positions = {{-3689.5332F, -5533.83838F, -7378.5127F},
                                        {-3689.34863F, -5533.65381F, -7378.14404F},
                                        {-3689.53516F, -5533.83643F, -7378.50537F},
                                        {-3689.5332F, -5533.83838F, -7378.5127F},
                                        {-3689.53516F, -5533.83643F, -7378.50537F},
                                        {-3689.34863F, -5533.65381F, -7378.14404F},
                                        {-3689.34863F, -5533.65381F, -7378.14404F},
                                        {-3689.5332F, -5533.83838F, -7378.5127F},
                                        {-3689.53516F, -5533.83545F, -7378.50537F},
                                        {-3688.97974F, -5533.46973F, -7378.69727F},
                                        {-3688.97974F, -5533.46973F, -7378.69727F},
                                        {-3690.08643F, -5534.76074F, -7379.43506F}},
                          .triangles = {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}, {9, 10, 11}}});
  scene.instances.emplace_back();
  const AtlasOptions options{.max_page_size = 64, .filter = Filter::bilinear, .mip_levels = 0};
  Observer quiet;
  EXPECT_NO_THROW(check_atlas(scene, build_atlas(scene, options, quiet), options));
}

TEST(AwkwardGeometry, BakesToFinitePages) { EXPECT_GT(count_fruitful(150, bake_and_check), 120); }

}  // namespace
}  // namespace lightkiln::test
