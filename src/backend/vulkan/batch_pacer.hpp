// Sizes batches by how long the last ones took on the device: large enough to fill it, far below a driver's watchdog.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>

#include "backend/work.hpp"

namespace lightkiln::vulkan {

class BatchPacer {
 public:
  /// A fortieth of Windows' limit, which leaves room for work that turns costly, and a thousand times a submit's cost.
  static constexpr double target_seconds = 0.05;
  /// Safe on a card that traces a million rays a second.
  static constexpr double first_slots = 1U << 15U;

  /// For the next batch of one kind of work. It may be more than the device has room for.
  [[nodiscard]] std::size_t slots(const std::string& kind) const {
    const auto known = paces_.find(kind);
    return static_cast<std::size_t>(known != paces_.end() ? known->second.slots : first_guess());
  }

  /// The end of the next batch. What is left is cut evenly, so that no scrap comes last.
  [[nodiscard]] std::size_t batch_end(const Work& work, std::size_t begin, std::size_t capacity) const {
    const std::size_t most = std::min(slots(work.kind), capacity);
    const std::size_t left = work.slots_before(work.items) - work.slots_before(begin);
    const std::size_t batches = std::max<std::size_t>((left + most - 1) / most, 1);
    return work.batch_end(begin, (left + batches - 1) / batches);
  }

  void finished(const std::string& kind, std::size_t slots, double seconds) {
    const auto size = static_cast<double>(slots);
    const double fitting = std::max(size * target_seconds / std::max(seconds, 1e-9), least_slots);
    Pace& pace = paces_.try_emplace(kind, Pace{first_guess()}).first->second;
    if (seconds > target_seconds) {
      pace.slots = std::min(pace.slots, fitting);
      pace.fitting = fitting;
      pace.was_slow = pace.was_slow || seconds > 2 * target_seconds;
    } else {
      // A small batch leaves most of a card idle, so being quick it can only speak for a larger one, never against.
      pace.slots = std::max(pace.slots, std::min(fitting, size * (pace.was_slow ? wary_growth : growth)));
      if (size >= first_slots) pace.fitting = std::max(pace.fitting, fitting);
    }
  }

 private:
  struct Pace {
    double slots = 0;
    double fitting = 0;  ///< What would take the target time, if any batch was large or slow enough to tell.
    bool was_slow = false;
  };

  /// The next items may cost more than the last, and after a slow batch some are known to.
  static constexpr double growth = 16;
  static constexpr double wary_growth = 2;
  /// How many times as costly a new kind is taken to be as the costliest so far.
  static constexpr double new_kind_cost = 8;
  static constexpr double least_slots = 256;

  [[nodiscard]] double first_guess() const {
    double slowest = 0;
    for (const auto& [kind, pace] : paces_) {
      if (pace.fitting > 0 && (slowest == 0 || pace.fitting < slowest)) slowest = pace.fitting;
    }
    return slowest == 0 ? first_slots : std::max(slowest / new_kind_cost, std::min(slowest, first_slots));
  }

  std::map<std::string, Pace> paces_;
};

}  // namespace lightkiln::vulkan
