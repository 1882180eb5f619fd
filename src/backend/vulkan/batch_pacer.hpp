// Sizes batches by how long the last ones took on the device: large enough to fill it, far below a driver's watchdog.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>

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

  void finished(const std::string& kind, std::size_t slots, double seconds) {
    const auto size = static_cast<double>(slots);
    const double fitting = std::max(size * target_seconds / std::max(seconds, 1e-9), least_slots);
    Pace& pace = paces_.try_emplace(kind, Pace{first_guess()}).first->second;
    if (seconds > target_seconds) {
      pace.slots = std::min(pace.slots, fitting);
      pace.was_slow = pace.was_slow || seconds > 2 * target_seconds;
    } else {
      // A small batch leaves most of a card idle, so being quick it can only speak for a larger one, never against.
      pace.slots = std::max(pace.slots, std::min(fitting, size * (pace.was_slow ? wary_growth : growth)));
    }
  }

 private:
  struct Pace {
    double slots = 0;
    bool was_slow = false;
  };

  /// The next items may cost more than the last, and after a slow batch some are known to.
  static constexpr double growth = 16;
  static constexpr double wary_growth = 2;
  /// How many times as costly a new kind is taken to be as the costliest so far.
  static constexpr double new_kind_cost = 8;
  static constexpr double least_slots = 256;

  [[nodiscard]] double first_guess() const {
    if (paces_.empty()) return first_slots;
    const double slowest =
        std::ranges::min_element(paces_, {}, [](const auto& one) { return one.second.slots; })->second.slots;
    return std::max(slowest / new_kind_cost, std::min(slowest, first_slots));
  }

  std::map<std::string, Pace> paces_;
};

}  // namespace lightkiln::vulkan
