// The stages of a run: their times, their progress and its end.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "core/forecast.hpp"
#include "lightkiln/bake.hpp"

namespace lightkiln {

struct OutOfTime {};

/// Times the stages of a run, tells the observer of their progress, and ends the run when it is cancelled.
class StageClock {
 public:
  explicit StageClock(Observer& observer) : observer_(observer) {}

  /// Ends the stage before, if there is one. A stage that comes again adds to its time. Throws Failure::cancelled.
  void start(std::string stage);
  /// Throws Failure::cancelled.
  void progress(double fraction);
  /// Ends the last stage, and returns them all.
  std::vector<StageTime> finish();
  [[nodiscard]] const std::string& stage() const { return stage_; }

  /// The time so far of a stage that is not running.
  [[nodiscard]] double seconds_of(std::string_view stage) const;
  /// Past this, progress() throws OutOfTime.
  std::optional<std::chrono::steady_clock::time_point> deadline;
  /// Whoever knows what work is to come tells this.
  Forecast forecast;
  /// As the forecast counts time.
  [[nodiscard]] double seconds_at(std::chrono::steady_clock::time_point time) const;

 private:
  void end_stage();

  Observer& observer_;
  std::string stage_;
  std::vector<StageTime> stages_;
  std::chrono::steady_clock::time_point started_;
  std::chrono::steady_clock::time_point made_ = std::chrono::steady_clock::now();
};

}  // namespace lightkiln
