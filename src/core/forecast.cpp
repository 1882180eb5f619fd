#include "core/forecast.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

/// Until this share of a stage is done, its worker's other stages say more of its speed than it does.
constexpr double telling_share = 0.03;
/// Until this much work is done, a worker is taken to be the machine that the work is measured on.
constexpr double telling_work = 0.1;

}  // namespace

void Forecast::expect(const std::string& stage, const Expectation& expectation) {
  static_cast<Expectation&>(stages_[stage]) = expectation;
}

void Forecast::start_over() {
  for (auto& [name, stage] : stages_) stage.done = stage.part_start = stage.part = 0;
}

void Forecast::enter(const std::string& stage, double now) {
  if (current_ != nullptr && current_->visits > 0) record(*current_, current_->part_start + current_->part, now);
  recorded_at_ = now;
  current_ = &stages_[stage];
  if (current_->visits > 0)
    begin_part(std::clamp(current_->work - current_->done, 0.0, current_->work / current_->visits));
}

void Forecast::begin_part(double work) {
  current_->part_start = current_->done;
  current_->part = work;
}

void Forecast::record(Stage& stage, double done, double now) {
  if (done <= stage.done) return;
  stage.seen.work += done - stage.done;
  stage.seen.seconds += now - recorded_at_;
  stage.done = done;
  recorded_at_ = now;
}

double Forecast::seconds_for(const Stage& stage) const {
  if (stage.done >= stage.work) return 0;
  Pace worker{telling_work, telling_work};
  for (const auto& [name, other] : stages_) {
    if (other.worker == stage.worker) worker = {worker.work + other.seen.work, worker.seconds + other.seen.seconds};
  }
  const double borrowed = telling_share * stage.work;
  return (stage.work - stage.done) * (stage.seen.seconds + borrowed * worker.seconds / worker.work) /
         (stage.seen.work + borrowed);
}

bool Forecast::has_timed_enough() const {
  double timed = 0;
  double to_do = 0;
  double any_timed = 0;
  for (const auto& [name, stage] : stages_) {
    any_timed += stage.seen.work;
    if (stage.visits > 0) continue;
    timed += stage.seen.work;
    to_do += std::max(stage.work - stage.done, 0.0);
  }
  return any_timed > 0 && timed >= telling_share * to_do;
}

void Forecast::reach(double fraction, double now) {
  record(*current_, current_->part_start + fraction * current_->part, now);
  double left = 0;
  for (const auto& [name, stage] : stages_)
    left += std::max(seconds_for(stage) - (&stage == current_ ? now - recorded_at_ : 0), 0.0);
  if (end) left = std::max(*end - now, 0.0);
  seconds_left_ = end || has_timed_enough() ? std::optional(left) : std::nullopt;
  // What is left of the bar is spread over the time that is left, so a new estimate changes only its speed.
  if (left <= 0) return;
  fraction_ += (1 - fraction_) * (now - estimated_at_) / (now - estimated_at_ + left);
  estimated_at_ = now;
}

}  // namespace lightkiln
