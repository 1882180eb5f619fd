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

TEST(AwkwardGeometry, BakesToFinitePages) { EXPECT_GT(count_fruitful(150, bake_and_check), 120); }

}  // namespace
}  // namespace lightkiln::test
