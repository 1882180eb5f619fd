#include "core/forecast.hpp"

#include <gtest/gtest.h>

namespace lightkiln {
namespace {

using enum Forecast::Worker;

/// A run of 200 s on a machine that nothing told the forecast of: the host takes twice as long as expected, and the
/// device a quarter.
class MadeUpRun : public testing::Test {
 protected:
  MadeUpRun() {
    forecast.expect("unwrap", {host, 5});
    forecast.expect("cache", {device, 40, 2});
    forecast.expect("trace", {device, 400, 0});
    forecast.expect("volume", {device, 160, 0});
    forecast.expect("encode", {host, 20});
  }

  void spend(double seconds) {
    for (int step = 1; step <= 50; ++step) {
      const double before = forecast.fraction();
      forecast.reach(step / 50.0, now += seconds / 50);
      EXPECT_GE(forecast.fraction(), before);
      EXPECT_LT(forecast.fraction(), 1);
    }
  }

  void trace_a_bundle() {
    forecast.enter("trace", now);
    forecast.begin_part(200);
    forecast.enter("cache", now);
    spend(5);
    forecast.enter("trace", now);
    spend(50);
    forecast.enter("volume", now);
    forecast.begin_part(80);
    spend(20);
  }

  Forecast forecast;
  double now = 0;
};

TEST_F(MadeUpRun, TheTimeLeftIsThatOfAllStagesToCome) {
  forecast.enter("unwrap", now);
  now += 10;
  trace_a_bundle();
  EXPECT_NEAR(forecast.seconds_left().value_or(0), 115, 1);
  EXPECT_NEAR(forecast.fraction(), 85.0 / 200, 0.05);
  trace_a_bundle();
  EXPECT_NEAR(forecast.seconds_left().value_or(0), 40, 1);
  forecast.enter("encode", now);
  spend(40);
  EXPECT_EQ(forecast.seconds_left(), 0);
  EXPECT_GT(forecast.fraction(), 0.98);
}

TEST_F(MadeUpRun, NoTimeIsGivenBeforeTracingHasBeenTimed) {
  forecast.enter("unwrap", now);
  spend(10);
  EXPECT_EQ(forecast.seconds_left(), std::nullopt);
  forecast.end = 30;
  forecast.reach(1, now);
  EXPECT_NEAR(forecast.seconds_left().value_or(0), 20, 1e-6);
}

TEST_F(MadeUpRun, WorkThatTurnsOutToBeDoneIsDropped) {
  forecast.enter("unwrap", now);
  spend(10);
  for (const char* stage : {"cache", "trace", "volume"}) forecast.expect(stage, {device, 0, 0});
  forecast.reach(1, now);
  EXPECT_NEAR(forecast.seconds_left().value_or(0), 40, 1);
}

}  // namespace
}  // namespace lightkiln
