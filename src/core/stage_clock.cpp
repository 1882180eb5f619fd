#include "core/stage_clock.hpp"

#include <algorithm>

namespace lightkiln {

void StageClock::start(std::string stage) {
  end_stage();
  stage_ = std::move(stage);
  started_ = std::chrono::steady_clock::now();
  forecast.enter(stage_, seconds_at(started_));
  progress(0);
}

void StageClock::progress(double fraction) {
  if (observer_.cancelled())
    throw Error(Failure::cancelled, "cancelled; any earlier bake is as it was, and the same command goes on from here");
  if (deadline && std::chrono::steady_clock::now() > *deadline) throw OutOfTime{};
  observer_.progress(stage_, fraction);
  forecast.reach(fraction, seconds_at(std::chrono::steady_clock::now()));
  observer_.estimate(forecast.fraction(), forecast.seconds_left());
}

double StageClock::seconds_at(std::chrono::steady_clock::time_point time) const {
  return std::chrono::duration<double>(time - made_).count();
}

void StageClock::end_stage() {
  if (stage_.empty()) return;
  auto own = std::ranges::find(stages_, stage_, &StageTime::stage);
  if (own == stages_.end()) own = stages_.insert(own, {stage_, 0});
  own->seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  observer_.progress(stage_, 1);
  stage_.clear();
}

std::vector<StageTime> StageClock::finish() {
  end_stage();
  return stages_;
}

double StageClock::seconds_of(std::string_view stage) const {
  const auto own = std::ranges::find(stages_, stage, &StageTime::stage);
  return own == stages_.end() ? 0 : own->seconds;
}

}  // namespace lightkiln
