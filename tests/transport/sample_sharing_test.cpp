#include "transport/sample_sharing.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "support/devices.hpp"

namespace lightkiln::test {
namespace {

using testing::Each;

struct Group {
  float noise = 0;  ///< Of one sample, against the light.
  float importance = 1;
  std::uint32_t tile = 0;
  float light = 1;
  float compactness = 1;
};

class Sharing : public OnDevice {
 protected:
  static std::vector<std::uint32_t> share(const std::vector<Group>& groups, float samples, float smoothed_error = 0) {
    const auto device = open();
    std::vector<shader::GroupData> data;
    std::vector<shader::Estimate> estimates;
    std::vector<std::uint32_t> starts{0};
    for (const Group& group : groups) {
      data.push_back({.importance = group.importance, .tile = group.tile, .compactness = group.compactness});
      estimates.insert(estimates.end(), shader::group_size,
                       {vec3(group.light), shader::square(group.noise * group.light)});
      starts.resize(group.tile + 2);
      starts.back() = static_cast<std::uint32_t>(data.size());
    }
    const auto held = std::tuple(device->upload(buffer::groups, data), device->upload(buffer::tile_starts, starts),
                                 device->upload(buffer::pilot_estimates, estimates));
    SampleSharing sharing(*device, starts.size() - 1, {starts.back(), 1, 0, samples});
    sharing.add_pilot(1);
    return device->download(sharing.share({.mean_samples = samples, .smoothed_error = smoothed_error})).to_vector();
  }
};
INSTANTIATE_TEST_SUITE_P(, Sharing, all_targets, target_name);

TEST_P(Sharing, KeepsTheBudgetFavoursNoiseAndSpendsLittleWhereThereIsNone) {
  const std::vector<std::uint32_t> samples = share({{0}, {0.5F}, {2}, {2, 0.5F}}, 64);
  EXPECT_NEAR(std::accumulate(samples.begin(), samples.end(), 0.0), 4 * 64, 3);
  EXPECT_EQ(samples[0], 5);
  EXPECT_NEAR(samples[2], std::pow(4, 0.75) * samples[1], 2);
  EXPECT_NEAR(samples[2], 2 * samples[3], 2);
  EXPECT_THAT(share(std::vector<Group>(3), 64), Each(5));
  EXPECT_THAT(share(std::vector<Group>(3), 16), Each(4));
}

TEST_P(Sharing, GivesEachTileABudgetOfItsOwnAtAnyExposure) {
  const std::vector<std::uint32_t> samples =
      share({{0.5F}, {2}, {0.5F, 1, 1, 1e4F}, {2, 1, 1, 1e4F}, {1, 1, 2, 0}}, 64);
  EXPECT_NEAR(samples[0] + samples[1], 2 * 64, 1);
  EXPECT_EQ(samples[0], samples[2]);
  EXPECT_EQ(samples[1], samples[3]);
  EXPECT_EQ(samples[4], 5);
}

TEST_P(Sharing, StopsWhereTheDenoiserCanDoTheRestAndGivesStripsTheirWholeShare) {
  const std::vector<Group> groups{{1}, {1, 1, 0, 1, std::sqrt(0.5F)}, {1, 1, 0, 1, 0}};
  EXPECT_THAT(share(groups, 128), Each(128));
  // The noise is weighed against the light and a tenth more, and n samples leave 1 / sqrt(n) of it.
  EXPECT_THAT(share(groups, 128, 0.25F / 1.1F), testing::ElementsAre(16, 64, 128));
}

TEST_P(Sharing, DoesNotTakeANearlyBlackGroupForTheNoisiest) {
  const std::vector<std::uint32_t> samples = share({{1}, {1}, {1}, {3, 1, 0, 1e-3F}}, 64);
  EXPECT_LT(4 * samples[3], samples[0]);
}

}  // namespace
}  // namespace lightkiln::test
