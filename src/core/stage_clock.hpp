#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "lightkiln/bake.hpp"

namespace lightkiln {

/// Times the stages of a run, tells the observer of their progress, and ends the run when it is cancelled.
class StageClock {
 public:
  explicit StageClock(Observer& observer) : observer_(observer) {}

  /// Ends the stage before, if there is one. Throws Failure::cancelled.
  void start(std::string stage);
  /// Throws Failure::cancelled.
  void progress(double fraction);
  /// Ends the last stage, and returns them all.
  std::vector<StageTime> finish();

 private:
  Observer& observer_;
  std::vector<StageTime> stages_;
  std::chrono::steady_clock::time_point started_;
};

}  // namespace lightkiln
