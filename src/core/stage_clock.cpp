#include "core/stage_clock.hpp"

namespace lightkiln {

void StageClock::start(std::string stage) {
  stages_ = finish();
  stages_.push_back({std::move(stage), 0});
  started_ = std::chrono::steady_clock::now();
  progress(0);
}

void StageClock::progress(double fraction) {
  if (observer_.cancelled()) throw Error(Failure::cancelled, "cancelled; the output folder is as it was");
  observer_.progress(stages_.back().stage, fraction);
}

std::vector<StageTime> StageClock::finish() {
  if (!stages_.empty()) {
    stages_.back().seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    observer_.progress(stages_.back().stage, 1);
  }
  return std::move(stages_);
}

}  // namespace lightkiln
