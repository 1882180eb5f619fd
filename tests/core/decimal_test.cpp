#include "core/decimal.hpp"

#include <gtest/gtest.h>

namespace lightkiln {
namespace {

TEST(Decimal, KeepsTheWholePartAndRoundsTheFraction) {
  EXPECT_EQ(decimal(1953.2), "1953");
  EXPECT_EQ(decimal(268435456), "268435456");
  EXPECT_EQ(decimal(100), "100");
  EXPECT_EQ(decimal(999.96), "1000");
  EXPECT_EQ(decimal(12.54), "12.5");
  EXPECT_EQ(decimal(-8), "-8");
  EXPECT_EQ(decimal(-0.0), "0");
  EXPECT_EQ(decimal(0.0000254, 2), "0.000025");
  EXPECT_EQ(as_typed(0.1F), "0.1");
}

TEST(Decimal, HasAnExponentOnlyWhereTheZerosAreTooManyToCount) {
  EXPECT_EQ(decimal(1e9), "1000000000");
  EXPECT_EQ(decimal(1.5625e12), "1.56e12");
  EXPECT_EQ(decimal(1e-6), "0.000001");
  EXPECT_EQ(decimal(-1e-20), "-1e-20");
}

TEST(Decimal, CountsHaveSeparators) {
  EXPECT_EQ(with_separators(0), "0");
  EXPECT_EQ(with_separators(999), "999");
  EXPECT_EQ(with_separators(1000), "1,000");
  EXPECT_EQ(with_separators(123456), "123,456");
  EXPECT_EQ(with_separators(12345678901), "12,345,678,901");
}

}  // namespace
}  // namespace lightkiln
