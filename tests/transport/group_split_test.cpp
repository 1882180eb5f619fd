#include "transport/group_split.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "backend/device.hpp"

namespace lightkiln::test {
namespace {

/// Adds a wall across X and Y, which lies at `depth` on the axis of Z or on one of the normal's.
void add_wall(std::vector<Outlook>& outlooks, int width, int height, int axis, float depth) {
  for (int i = 0; i < width * height; ++i) {
    const std::div_t place = std::div(i, width);
    Outlook outlook{{static_cast<float>(place.rem), static_cast<float>(place.quot)},
                    static_cast<std::uint32_t>(outlooks.size())};
    outlook.coordinates.at(axis) = depth;
    outlooks.push_back(outlook);
  }
}

float width_of(std::span<const Outlook> group, int axis) {
  const auto [low, high] = std::ranges::minmax(group, {}, [&](const Outlook& it) { return it.coordinates.at(axis); });
  return high.coordinates.at(axis) - low.coordinates.at(axis);
}

TEST(GroupSplit, NoGroupTakesReceiversFromAWallFarAwayOrFacingAnotherWay) {
  std::mt19937 random(1);
  for (int turn = 0; turn < 20; ++turn) {
    const auto side = [&] { return static_cast<int>(100 + random() % 20); };
    std::vector<Outlook> outlooks;
    add_wall(outlooks, side(), side(), 2, 0);
    add_wall(outlooks, side(), side(), 2, 300);
    add_wall(outlooks, side(), side(), 5, 128);
    add_wall(outlooks, 7, 5, 2, -900);
    const std::vector groups = split_into_groups(outlooks);

    std::vector<int> counts(outlooks.size(), 0);
    for (const std::span<const Outlook> group : groups) {
      ASSERT_LE(group.size(), shader::group_size);
      ASSERT_EQ(width_of(group, 2) + width_of(group, 5), 0);
      for (const Outlook& outlook : group) ++counts.at(outlook.receiver);
    }
    EXPECT_EQ(std::ranges::count(counts, 1), std::ssize(counts));
    EXPECT_LT(groups.size() * shader::group_size, 1.02 * outlooks.size());
  }
}

TEST(GroupSplit, ASmallThingIsFilledUpFromThePartOfAWallThatIsNearest) {
  std::vector<Outlook> outlooks;
  add_wall(outlooks, 24, 24, 2, 0);
  add_wall(outlooks, 6, 6, 2, 40);
  std::shuffle(outlooks.begin(), outlooks.end(), std::mt19937(1));
  const std::vector groups = split_into_groups(outlooks);
  ASSERT_EQ(groups.size(), 10);
  // The last has the thing's 36 receivers, and no lane to fill.
  EXPECT_EQ(width_of(groups.back(), 2), 0);

  for (Outlook& outlook : outlooks) outlook.coordinates[2] *= -1;
  const std::span<const Outlook> mixed = split_into_groups(outlooks).front();
  EXPECT_EQ(width_of(mixed, 2), 40);
  EXPECT_LE(std::max(width_of(mixed, 0), width_of(mixed, 1)), 6);
}

}  // namespace
}  // namespace lightkiln::test
