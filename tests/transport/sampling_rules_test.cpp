#include "transport/sampling_rules.hpp"

#include <gmock/gmock.h>

namespace lightkiln::test {
namespace {

using testing::ElementsAre;

TEST(SamplingRules, ALoneLightGroupGetsWhatItAsksFor) {
  const TracePlan plan{.samples = 128};
  const Counts asked{9, 128, 700};
  const std::vector<Sampling> samplings{{Sampling::suns}, {Sampling::lamps}, {Sampling::paths}};
  EXPECT_THAT(SamplingRules(plan, 1000).grant(samplings, std::vector(3, Asks{asked})), testing::Each(asked));
}

TEST(SamplingRules, SharedPathsKeepToOneBudgetYetStarveNoLightGroup) {
  const TracePlan plan{.samples = 128};
  const Counts lit{60, 300, 700};
  const Counts other{9, 9, 300};
  std::vector<Sampling> samplings(4, {Sampling::lamps});
  std::vector asks(4, Asks{lit});
  samplings.push_back({Sampling::paths, 0, 4});
  asks.push_back({lit, other, other, other});
  const std::vector<Counts> counts = SamplingRules(plan, 1000).grant(samplings, asks);
  EXPECT_THAT(counts[0], ElementsAre(30, 150, 350));
  EXPECT_THAT(counts[4], ElementsAre(60, 128, 400));
}

}  // namespace
}  // namespace lightkiln::test
