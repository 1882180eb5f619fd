#include "backend/vulkan/batch_pacer.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <random>
#include <span>

namespace lightkiln::vulkan {
namespace {

constexpr double watchdog_seconds = 2;

struct Batch {
  std::size_t slots = 0;
  double seconds = 0;
};

/// A card that is handed batches of whole jobs, and whose times come back three batches late.
class Card {
 public:
  static constexpr std::size_t capacity = 1U << 21U;

  explicit Card(double slots_per_second) : rate_(slots_per_second) {}

  /// Jobs have from 4 to `most_samples` samples for each of 64 receivers. `cost` is by the share of the work so far.
  std::vector<Batch> run(
      const std::string& kind, std::size_t jobs, std::size_t most_samples,
      const std::function<double(double)>& cost = [](double) { return 1; }) {
    std::vector<std::size_t> starts{0};
    while (starts.size() <= jobs)
      starts.push_back(starts.back() + (4 + random_() % (most_samples - 3)) * shader::group_size);
    const Work work{kind, jobs, [&](std::size_t job) { return starts[job]; }};
    std::vector<Batch> batches;
    for (std::size_t begin = 0, end = 0; begin < jobs; begin = end) {
      end = pacer_.batch_end(work, begin, capacity);
      const std::size_t slots = starts[end] - starts[begin];
      // A batch that cannot fill the card takes as long as one that just does.
      const double seconds = std::max(static_cast<double>(slots) / rate_, latency_seconds) *
                             cost(static_cast<double>(end) / static_cast<double>(jobs));
      running_.emplace_back(kind, batches.emplace_back(Batch{slots, seconds}));
      if (running_.size() < 4) continue;
      pacer_.finished(running_[0].first, running_[0].second.slots, running_[0].second.seconds);
      running_.pop_front();
    }
    return batches;
  }

 private:
  static constexpr double latency_seconds = 5e-4;

  double rate_;
  BatchPacer pacer_;
  std::mt19937 random_{3};
  std::deque<std::pair<std::string, Batch>> running_;
};

double longest(std::span<const Batch> batches) { return std::ranges::max(batches, {}, &Batch::seconds).seconds; }

TEST(BatchPacer, FillsAFastCardWithinAFewSubmitsAndKeepsItFullAfterSmallRounds) {
  for (const std::size_t most_samples : {16, 128, 512}) {
    Card card(1e9);
    EXPECT_GT(card.run("paths", 100'000, most_samples)[8].slots, 0.9 * Card::capacity);
    for (int round = 0; round < 8; ++round) card.run("paths", 3, most_samples);
    EXPECT_GT(card.run("paths", 100'000, most_samples)[0].slots, 0.9 * Card::capacity);
    EXPECT_GT(card.run("shadows", 100'000, most_samples)[0].slots, Card::capacity / 2);
  }
}

TEST(BatchPacer, SettlesOnItsTargetOnASlowCard) {
  for (const double rate : {1e6, 2e7}) {
    const std::vector<Batch> batches = Card(rate).run("paths", 20'000, 128);
    EXPECT_LT(longest(batches), 1.2 * BatchPacer::target_seconds);
    EXPECT_GT(batches[batches.size() / 2].seconds, 0.8 * BatchPacer::target_seconds);
  }
}

TEST(BatchPacer, StaysFarBelowTheWatchdogWhenWorkTurnsTenTimesAsCostly) {
  for (const double rate : {2e6, 2e7, 1e9}) {
    const std::vector<Batch> batches =
        Card(rate).run("paths", 50'000, 128, [](double done) { return done < 0.5 ? 1 : 10; });
    EXPECT_LT(longest(batches), watchdog_seconds / 3);
    EXPECT_LT(longest(std::span(batches).last(10)), 1.2 * BatchPacer::target_seconds);
  }
}

TEST(BatchPacer, GrowsWarilyAfterASlowBatch) {
  BatchPacer pacer;
  pacer.finished("paths", 30'000, 0.5);
  EXPECT_EQ(pacer.slots("paths"), 3000);
  pacer.finished("paths", 3000, 1e-4);
  EXPECT_EQ(pacer.slots("paths"), 6000);
}

TEST(BatchPacer, StartsANewKindSmallOnASlowCard) {
  Card card(2e7);
  card.run("survey", 20'000, 128);
  EXPECT_LT(longest(card.run("paths", 20'000, 128, [](double) { return 50; })), watchdog_seconds / 4);
}

}  // namespace
}  // namespace lightkiln::vulkan
